// Windows and macOS cannot give standard streams to a program that they start as administrator.
// There the app starts the agent as a relay, which has the system start it a second time, and
// copies between its own streams and that process. Each system has one file that defines this.
#pragma once

#include <string>
#include <vector>

namespace dirscope::agent {

// As the relay, it never returns. As the process that a relay has asked for, it connects the
// standard streams to the relay and returns true. It returns false for any other arguments.
bool takeElevationRole(const std::vector<std::string>& arguments);

}  // namespace dirscope::agent
