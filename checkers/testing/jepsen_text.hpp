// Jepsen's events as a log, for tests.
#pragma once

#include <string>
#include <vector>

namespace hindsight::testing {

/// One process's calls. Each is an operation's name and value, and after " => " the value that it
/// completes with. It is :ok unless it starts with ":fail " or ":info ".
inline std::string in_turn(const std::vector<std::string>& operations) {
  std::string log;
  for (const std::string& call : operations) {
    const bool has_type = call.starts_with(':');
    const std::string op = has_type ? call.substr(call.find(' ') + 1) : call;
    const std::size_t arrow = op.find(" => ");
    log += "0 :invoke :" + op.substr(0, arrow) + "\n0 ";
    log += has_type ? call.substr(0, call.find(' ')) : ":ok";
    log += " :" +
           (arrow == std::string::npos ? op : op.substr(0, op.find(' ')) + op.substr(arrow + 3));
    log += '\n';
  }
  return log;
}

}  // namespace hindsight::testing
