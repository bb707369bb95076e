// The two roles that elevation.h describes, on macOS:
//   --relay SOCKET PROGRAM ARGUMENT…  Listens, and runs the program, which is to start the agent.
//   --socket SOCKET                   Is that agent.
//
// The socket lies in a folder that only the user and root can enter. The file keeps to POSIX, so
// that it can be tested on Linux. Each descriptor lasts as long as the process.
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <thread>

#include "elevation.h"

extern char** environ;

namespace dirscope::agent {
namespace {

constexpr int kPollMilliseconds = 50;

// The program that is asking the user, or 0.
volatile sig_atomic_t asker = 0;

[[noreturn]] void fail(const char* what, int error = errno) {
  std::fprintf(stderr, "%s: %s\n", what, std::strerror(error));
  std::_Exit(EXIT_FAILURE);
}

// Takes the question off the screen, since nobody waits for its answer any more.
[[noreturn]] void withdraw(int) {
  if (asker > 0) kill(asker, SIGTERM);
  std::_Exit(EXIT_FAILURE);
}

// `attach` is bind or connect.
int openSocket(const std::string& path, int (*attach)(int, const sockaddr*, socklen_t)) {
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  if (path.size() >= sizeof address.sun_path) fail("no socket could be opened", ENAMETOOLONG);
  path.copy(address.sun_path, path.size());

  const int opened = socket(AF_UNIX, SOCK_STREAM, 0);
  if (opened < 0 || fcntl(opened, F_SETFD, FD_CLOEXEC) != 0 ||
      attach(opened, reinterpret_cast<sockaddr*>(&address), sizeof address) != 0) {
    fail("no socket could be opened");
  }
  return opened;
}

// The program shares only standard error with the relay.
void startAsker(std::vector<std::string> command) {
  std::vector<char*> words;
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);

  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);

  pid_t started = 0;
  const int error = posix_spawnp(&started, words[0], &streams, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&streams);
  if (error) fail(words[0], error);
  asker = started;
}

// If the asking program ends first, the relay ends with the same status.
int awaitAgent(int listener) {
  for (;;) {
    pollfd watched[] = {{listener, POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}};
    poll(watched, 2, kPollMilliseconds);
    if (watched[0].revents) return accept(listener, nullptr, nullptr);

    // The app sends nothing before the agent's greeting, so this is the end of its input.
    if (watched[1].revents) withdraw(0);

    if (int status = 0; waitpid(asker, &status, WNOHANG) > 0) {
      std::_Exit(WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILURE);
    }
  }
}

[[noreturn]] void copyAndExit(int from, int to) {
  std::vector<char> buffer(1 << 16);
  for (ssize_t count; (count = read(from, buffer.data(), buffer.size())) > 0;) {
    for (ssize_t done = 0, written; done < count; done += written) {
      written = write(to, buffer.data() + done, static_cast<size_t>(count - done));
      if (written <= 0) std::_Exit(EXIT_FAILURE);
    }
  }
  std::_Exit(EXIT_SUCCESS);
}

[[noreturn]] void relay(const std::string& path, std::vector<std::string> command) {
  const int listener = openSocket(path, bind);
  if (listen(listener, 1) != 0) fail("no socket could be opened");

  signal(SIGTERM, withdraw);
  startAsker(std::move(command));
  const int agent = awaitAgent(listener);
  if (agent < 0) fail("the agent could not connect");
  asker = 0;
  close(listener);

  std::thread(copyAndExit, STDIN_FILENO, agent).detach();
  copyAndExit(agent, STDOUT_FILENO);
}

}  // namespace

bool takeElevationRole(const std::vector<std::string>& arguments) {
  if (arguments.size() > 2 && arguments[0] == "--relay") {
    relay(arguments[1], {arguments.begin() + 2, arguments.end()});
  }
  if (arguments.size() != 2 || arguments[0] != "--socket") return false;

  const int app = openSocket(arguments[1], connect);
  return dup2(app, STDIN_FILENO) >= 0 && dup2(app, STDOUT_FILENO) >= 0;
}

}  // namespace dirscope::agent
