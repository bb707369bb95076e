// The agent: it reads requests on standard input, lists folders, and writes what it has found. It
// changes nothing, gives out no file's contents, and ends when its input does.
#include <cstdio>
#include <cstdlib>

#include "elevation.h"
#include "server.h"

int main(int count, char** arguments) {
  using namespace dirscope::agent;

  if (count > 1 && !takeElevationRole({arguments + 1, arguments + count})) {
    const bool asksVersion = std::string_view(arguments[1]) == "--version";
    std::fputs(asksVersion ? kGreeting.data() : "Dirscope starts this program itself.\n",
               asksVersion ? stdout : stderr);
    return asksVersion ? EXIT_SUCCESS : EXIT_FAILURE;
  }

  // A thread may be stuck on a dead mount, so the process ends without any tidying up.
  useBinaryStreams();
  Server server;
  try {
    while (const std::optional<std::string> frame = readFrame()) server.handle(Decoder(*frame));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "The agent has stopped: %s.\n", error.what());
    std::_Exit(EXIT_FAILURE);
  }
  std::_Exit(EXIT_SUCCESS);
}
