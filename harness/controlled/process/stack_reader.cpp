#include "harness/controlled/process/stack_reader.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <filesystem>
#include <iterator>

#include "harness/common/debug/debug_info.hpp"
#include "harness/common/system/toolchain_files.hpp"
#include "harness/controlled/process/libraries.hpp"
#include "harness/controlled/process/unwinding.hpp"

namespace hindsight {
namespace {

constexpr std::size_t most_frames = 24;
constexpr std::size_t most_sightings_at_a_depth = 256;

Dl_info symbol_at(std::uintptr_t address) {
  Dl_info info{};
  dladdr(Range{address}.data(), &info);
  return info;
}

}  // namespace

StackReader::StackReader(SharedRecord& shared) : shared_(shared) {}
StackReader::~StackReader() = default;

const Stack& StackReader::all_frames_at(std::uintptr_t address, std::string_view callee) {
  const auto [known, is_new] = frames_.try_emplace(address);
  Stack& frames = known->second;
  if (!is_new || is_own_code(address)) return frames;
  Dl_info symbol{};
  void* found = nullptr;
  if (dladdr1(Range{address}.data(), &symbol, &found, RTLD_DL_LINKMAP) == 0) return frames;
  const std::string path = std::filesystem::path(symbol.dli_fname).lexically_normal();
  if (is_toolchain_file(path)) return frames;
  std::unique_ptr<DebugInfo>& library = libraries_[path];
  if (library == nullptr) library = std::make_unique<DebugInfo>(path);
  frames = library->frames_at(address - static_cast<const link_map*>(found)->l_addr, callee);
  if (frames.empty()) frames.push_back({path, 0, short_function_name(symbol.dli_sname)});
  return frames;
}

StackReader::Addresses StackReader::unwind() {
  Addresses addresses;
  for (const UnwoundFrame& frame : unwind_frames()) addresses.push_back(frame.address);
  return addresses;
}

Stack StackReader::frames_of(const Addresses& addresses) {
  Stack stack;
  std::string_view callee;
  for (const std::uintptr_t address : addresses) {
    const Stack& frames = all_frames_at(address, callee);
    callee = frames.empty() ? std::string_view() : frames.back().function;
    std::ranges::copy_if(frames, std::back_inserter(stack),
                         [](const Frame& frame) { return !is_toolchain_file(frame.file); });
  }
  // Boost.Context's entry to a fiber is the last frame of every task but the first.
  while (!stack.empty() && stack.back().function == "make_fcontext") stack.pop_back();
  stack.resize(std::min(stack.size(), most_frames));
  return stack;
}

[[gnu::noinline]] std::uint32_t StackReader::record_stack() {
  const auto here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  const auto is_there = [](const auto& slot) { return *slot.first == slot.second; };
  std::vector<Sighting>& sightings = sightings_[here];
  for (const Sighting& earlier : sightings) {
    if (std::ranges::all_of(earlier.return_addresses, is_there)) return earlier.position;
  }

  Addresses addresses;
  Sighting sighting;
  for (const UnwoundFrame& frame : unwind_frames()) {
    if (!is_own_code(frame.address)) addresses.push_back(frame.address);
    if (frame.stack_pointer <= here) continue;
    // That is where x86-64 has it. Elsewhere, and past a signal, the test below fails.
    const auto* top = reinterpret_cast<const std::uintptr_t*>(Range{frame.stack_pointer}.data());
    sighting.return_addresses.emplace_back(top - 1, frame.address + 1);
  }
  const auto [entry, is_new] = recorded_.try_emplace(addresses, 0);
  if (is_new) entry->second = shared_.trace().add_text(encode_stack(frames_of(addresses)));
  sighting.position = entry->second;
  if (sightings.size() == most_sightings_at_a_depth) sightings.clear();
  if (!sighting.return_addresses.empty() &&
      std::ranges::all_of(sighting.return_addresses, is_there))
    sightings.push_back(std::move(sighting));
  return entry->second;
}

Stack StackReader::read_stack() {
  return frames_of(unwind());
}

Stack StackReader::frames_at(std::uintptr_t return_address) {
  return frames_of({return_address - 1});
}

const Frame* StackReader::frame_in(const Addresses& addresses, std::string_view file_ending) {
  for (const std::uintptr_t address : addresses) {
    for (const Frame& frame : all_frames_at(address)) {
      if (frame.file.ends_with(file_ending)) return &frame;
    }
  }
  return nullptr;
}

std::string StackReader::library_call_at(std::uintptr_t interrupted) {
  // The outermost of the library's frames is the function that the structure called.
  const Addresses addresses = unwind();
  auto frame = std::find(addresses.begin(), addresses.end(), interrupted);
  const char* name = nullptr;
  for (; frame != addresses.end() && own_code.c_library.holds(Range{*frame}.data()); ++frame) {
    name = symbol_at(*frame).dli_sname;
  }
  std::string_view plain = name != nullptr ? name : "";
  plain.remove_prefix(std::min(plain.find_first_not_of('_'), plain.size()));
  return std::string(plain.starts_with("libc_") ? plain.substr(5) : plain);
}

}  // namespace hindsight
