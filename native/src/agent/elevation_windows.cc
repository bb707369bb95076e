// The two roles that elevation.h describes, on Windows:
//   --relay       Makes two named pipes, and has Windows start the agent as administrator.
//   --pipes NAME  Is that agent.
//
// There is a pipe for each direction, since a read that waits would hold up a write on the same
// handle. Each handle lasts as long as the process.
#define NOMINMAX 1
#include <windows.h>
// These need windows.h first.
#include <fcntl.h>
#include <io.h>
#include <objbase.h>
#include <shellapi.h>

#include <cstdio>
#include <cstdlib>
#include <thread>

#include "elevation.h"

namespace dirscope::agent {
namespace {

// pkexec's status for the same answer.
constexpr int kDeclined = 126;
constexpr DWORD kBufferBytes = 1 << 16;
constexpr DWORD kMaxPathLength = 32768;
constexpr const wchar_t* kRequests = L"-requests";
constexpr const wchar_t* kReplies = L"-replies";

[[noreturn]] void fail(const char* what, DWORD error = GetLastError()) {
  std::fprintf(stderr, "%s (Windows error %lu)\n", what, error);
  std::fflush(stderr);
  std::_Exit(EXIT_FAILURE);
}

std::wstring pipePath(const std::wstring& name, const wchar_t* direction) {
  return L"\\\\.\\pipe\\dirscope-" + name + direction;
}

std::wstring randomName() {
  GUID random;
  wchar_t text[40];
  if (FAILED(CoCreateGuid(&random)) || !StringFromGUID2(random, text, 40)) {
    fail("no pipe could be named");
  }
  return text;
}

// It fails if another program has taken the name.
HANDLE createPipe(const std::wstring& path, DWORD access) {
  const HANDLE pipe =
      CreateNamedPipeW(path.c_str(), access | FILE_FLAG_FIRST_PIPE_INSTANCE,
                       PIPE_REJECT_REMOTE_CLIENTS, 1, kBufferBytes, kBufferBytes, 0, nullptr);
  if (pipe == INVALID_HANDLE_VALUE) fail("no pipe could be made");
  return pipe;
}

// Returns the process, once the user has agreed.
HANDLE startElevated(const std::wstring& parameters) {
  std::wstring program(kMaxPathLength, L'\0');
  program.resize(GetModuleFileNameW(nullptr, program.data(), kMaxPathLength));

  SHELLEXECUTEINFOW start{};
  start.cbSize = sizeof start;
  start.fMask = SEE_MASK_NOCLOSEPROCESS | SEE_MASK_NOASYNC | SEE_MASK_FLAG_NO_UI;
  // Without a window, the question would only blink in the taskbar.
  start.hwnd = GetForegroundWindow();
  start.lpVerb = L"runas";
  start.lpFile = program.c_str();
  start.lpParameters = parameters.c_str();
  start.nShow = SW_HIDE;

  if (ShellExecuteExW(&start) && start.hProcess) return start.hProcess;
  if (GetLastError() == ERROR_CANCELLED) std::_Exit(kDeclined);
  fail("Windows did not start the agent");
}

// Any program can see a pipe's name, so every client but the agent is sent away.
void awaitClient(HANDLE pipe, DWORD agentId) {
  for (;;) {
    if (!ConnectNamedPipe(pipe, nullptr)) {
      const DWORD error = GetLastError();
      if (error != ERROR_PIPE_CONNECTED && error != ERROR_NO_DATA) fail("a pipe has failed", error);
    }
    if (ULONG id = 0; GetNamedPipeClientProcessId(pipe, &id) && id == agentId) return;
    DisconnectNamedPipe(pipe);
  }
}

[[noreturn]] void exitAfter(HANDLE agent) {
  WaitForSingleObject(agent, INFINITE);
  std::fputs("the agent has ended\n", stderr);
  std::fflush(stderr);
  std::_Exit(EXIT_FAILURE);
}

[[noreturn]] void copyAndExit(HANDLE from, HANDLE to) {
  std::vector<char> buffer(kBufferBytes);
  for (DWORD count; ReadFile(from, buffer.data(), kBufferBytes, &count, nullptr) && count > 0;) {
    for (DWORD done = 0, written; done < count; done += written) {
      if (!WriteFile(to, buffer.data() + done, count - done, &written, nullptr)) {
        std::_Exit(EXIT_FAILURE);
      }
    }
  }
  std::_Exit(EXIT_SUCCESS);
}

[[noreturn]] void relay() {
  CoInitializeEx(nullptr, COINIT_APARTMENTTHREADED | COINIT_DISABLE_OLE1DDE);
  const std::wstring name = randomName();
  const HANDLE requests = createPipe(pipePath(name, kRequests), PIPE_ACCESS_OUTBOUND);
  const HANDLE replies = createPipe(pipePath(name, kReplies), PIPE_ACCESS_INBOUND);

  const HANDLE agent = startElevated(L"--pipes " + name);
  std::thread(exitAfter, agent).detach();
  for (const HANDLE pipe : {requests, replies}) awaitClient(pipe, GetProcessId(agent));

  std::thread(copyAndExit, GetStdHandle(STD_INPUT_HANDLE), requests).detach();
  copyAndExit(replies, GetStdHandle(STD_OUTPUT_HANDLE));
}

// SECURITY_ANONYMOUS keeps the pipe's owner from acting with this process's rights.
bool redirect(FILE* stream, const std::wstring& path, DWORD access) {
  const HANDLE pipe = CreateFileW(path.c_str(), access, 0, nullptr, OPEN_EXISTING,
                                  SECURITY_SQOS_PRESENT | SECURITY_ANONYMOUS, nullptr);
  if (pipe == INVALID_HANDLE_VALUE) return false;

  // A process that has no console starts with streams that have no descriptor.
  if (!std::freopen("NUL", access == GENERIC_READ ? "rb" : "wb", stream)) return false;
  const int descriptor = _open_osfhandle(reinterpret_cast<intptr_t>(pipe), _O_BINARY);
  return descriptor >= 0 && _dup2(descriptor, _fileno(stream)) == 0;
}

}  // namespace

bool takeElevationRole(const std::vector<std::string>& arguments) {
  if (arguments.size() == 1 && arguments[0] == "--relay") relay();
  if (arguments.size() != 2 || arguments[0] != "--pipes") return false;

  // A name with "\..\" in it would lead out of the pipes, to a file.
  if (arguments[1].find_first_not_of("{}-0123456789ABCDEF") != std::string::npos) return false;

  const std::wstring name(arguments[1].begin(), arguments[1].end());
  return redirect(stdin, pipePath(name, kRequests), GENERIC_READ) &&
         redirect(stdout, pipePath(name, kReplies), GENERIC_WRITE);
}

}  // namespace dirscope::agent
