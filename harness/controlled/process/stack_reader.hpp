// From return addresses to the user's own files and lines.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/common/protocol/stacks.hpp"

namespace hindsight {

class DebugInfo;

/// Frames of the harness and of the standard library are left out. Call it uncontrolled.
class StackReader {
 public:
  using Addresses = std::vector<std::uintptr_t>;

  explicit StackReader(SharedRecord& shared);
  StackReader(const StackReader&) = delete;
  StackReader& operator=(const StackReader&) = delete;
  ~StackReader();

  /// Whether it has begun to read debug information, which takes a while.
  [[nodiscard]] bool is_ready() const { return !libraries_.empty(); }

  /// The calling thread's stack, as a position in the shared record's text.
  std::uint32_t record_stack();

  /// The calling thread's stack.
  Stack read_stack();

  /// The frames, inlined ones too, at one return address.
  Stack frames_at(std::uintptr_t return_address);

  /// In the handler of a signal that arrived at this address: the function of the C library that
  /// was running, or nothing.
  static std::string library_call_at(std::uintptr_t interrupted);

  /// The innermost frame at these addresses, the standard library's too, that is in a file whose
  /// name ends so. Null if there is none. It lasts as long as this does.
  const Frame* frame_in(const Addresses& addresses, std::string_view file_ending);

  /// The two halves of `read_stack`, of which the first is much the quicker.
  static Addresses unwind();
  Stack frames_of(const Addresses& addresses);

 private:
  /// A stack that was recorded, and where its return addresses lie. While they are all there, the
  /// thread has that stack again, and need not be unwound.
  struct Sighting {
    std::vector<std::pair<const std::uintptr_t*, std::uintptr_t>> return_addresses;
    std::uint32_t position = 0;
  };

  /// With the standard library's. For `callee`, see DebugInfo::frames_at.
  const Stack& all_frames_at(std::uintptr_t address, std::string_view callee = {});

  SharedRecord& shared_;
  std::map<std::string, std::unique_ptr<DebugInfo>> libraries_;
  std::map<std::uintptr_t, Stack> frames_;
  std::map<Addresses, std::uint32_t> recorded_;
  std::map<std::uintptr_t, std::vector<Sighting>> sightings_;  // by the frame of `record_stack`
};

}  // namespace hindsight
