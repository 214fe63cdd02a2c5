// From return addresses to the user's own files and lines.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/common/protocol/stacks.hpp"

struct backtrace_state;

namespace hindsight {

/// Frames of the harness and of the standard library are left out. Use it only once the plug-in has
/// loaded: it reads the debug information of the libraries that it finds at its first use.
class StackReader {
 public:
  using Addresses = std::vector<std::uintptr_t>;

  explicit StackReader(SharedRecord& shared) : shared_(shared) {}

  /// Whether it has read the debug information, which takes a while.
  [[nodiscard]] bool is_ready() const { return state_ != nullptr; }

  /// The calling thread's stack, as a position in the shared record's text.
  std::uint32_t record_stack();

  /// The calling thread's stack.
  Stack read_stack();

  /// The frames, inlined ones too, at one return address.
  Stack frames_at(std::uintptr_t return_address);

  /// In the handler of a signal that arrived at this address: the function of the C library that
  /// was running, or nothing.
  std::string library_call_at(std::uintptr_t interrupted);

  /// Whether any frame at the return address, the library's too, is in a file whose name ends so.
  bool is_within(std::uintptr_t return_address, std::string_view file_ending);

  /// The two halves of `read_stack`, of which the first is much the quicker.
  Addresses unwind();
  Stack frames_of(const Addresses& addresses);

 private:
  backtrace_state* state();

  SharedRecord& shared_;
  backtrace_state* state_ = nullptr;
  std::map<Addresses, std::uint32_t> recorded_;
};

}  // namespace hindsight
