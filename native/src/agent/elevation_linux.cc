#include "elevation.h"

namespace dirscope::agent {

// pkexec and sudo keep the standard streams, so Linux's agent can start no program at all.
bool takeElevationRole(const std::vector<std::string>&) { return false; }

}  // namespace dirscope::agent
