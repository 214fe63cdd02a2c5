// From return addresses to the user's own files and lines.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "harness/board/board.hpp"
#include "harness/board/stacks.hpp"

struct backtrace_state;

namespace hindsight {

/// Frames of the harness and of the standard library are left out. Use it only once the plug-in has
/// loaded: it reads the debug information of the libraries that it finds at its first use.
class StackReader {
 public:
  explicit StackReader(const Board& board) : board_(board) {}

  /// The calling thread's stack, as a position in the board's text.
  std::uint32_t record_stack();

  /// The calling thread's stack.
  Stack read_stack();

  /// The frames, inlined ones too, at one return address.
  Stack frames_at(std::uintptr_t return_address);

  /// In the handler of a signal that arrived at this address: the function of the C library that
  /// was running, or nothing.
  std::string library_call_at(std::uintptr_t interrupted);

 private:
  using Addresses = std::vector<std::uintptr_t>;

  backtrace_state* state();
  Addresses unwind();
  Stack frames_of(const Addresses& addresses);

  const Board& board_;
  backtrace_state* state_ = nullptr;
  std::map<Addresses, std::uint32_t> recorded_;
};

}  // namespace hindsight
