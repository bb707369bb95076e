// The program that ssh starts to ask for a password, or about a host's key. It passes the question
// to the app, and prints the answer: see native/backends/ssh/askpass.ts.
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#else
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>
#endif

namespace {

// A descriptor, or -1. On Windows the address is that of a named pipe.
int connectTo(const char* address) {
#ifdef _WIN32
  return _open(address, _O_RDWR | _O_BINARY);
#else
  sockaddr_un target{};
  target.sun_family = AF_UNIX;
  if (std::strlen(address) >= sizeof target.sun_path) return -1;
  std::strcpy(target.sun_path, address);

  const int app = socket(AF_UNIX, SOCK_STREAM, 0);
  return connect(app, reinterpret_cast<sockaddr*>(&target), sizeof target) == 0 ? app : -1;
#endif
}

}  // namespace

int main(int count, char** arguments) {
  const char* address = std::getenv("DIRSCOPE_ASKPASS");
  const char* kind = std::getenv("SSH_ASKPASS_PROMPT");
  const int app = address && count > 1 ? connectTo(address) : -1;
  if (app < 0) return EXIT_FAILURE;

  const std::string question = std::string(kind ? kind : "") + '\0' + arguments[1] + '\0';
  const auto length = static_cast<unsigned>(question.size());
  if (write(app, question.data(), length) != static_cast<int>(length)) return EXIT_FAILURE;

  // An answer ends in a line break. The app sends nothing if the user has cancelled.
  for (char next; read(app, &next, 1) == 1;) {
    std::putchar(next);
    if (next == '\n') return EXIT_SUCCESS;
  }
  return EXIT_FAILURE;
}
