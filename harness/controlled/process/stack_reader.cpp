#include "harness/controlled/process/stack_reader.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include HINDSIGHT_BACKTRACE_HEADER
#include "harness/common/system/toolchain_files.hpp"
#include "harness/controlled/process/libraries.hpp"

namespace hindsight {
namespace {

constexpr std::size_t deepest_unwind = 48;
constexpr std::size_t most_frames = 16;

void ignore_error(void* /*data*/, const char* /*message*/, int /*number*/) {}

bool is_own(std::uintptr_t address) {
  const char* code = Range{address}.data();
  return own_code.worker.holds(code) || own_code.c_library.holds(code) ||
         own_code.loader.holds(code);
}

Dl_info symbol_at(std::uintptr_t address) {
  Dl_info info{};
  dladdr(Range{address}.data(), &info);
  return info;
}

int add_frame(void* stack, std::uintptr_t address, const char* file, int line,
              const char* function) {
  if (file == nullptr) {
    const Dl_info symbol = symbol_at(address);
    file = symbol.dli_fname;
    function = symbol.dli_sname;
    line = 0;
  }
  if (file == nullptr) return 0;
  const std::string path = std::filesystem::path(file).lexically_normal();
  if (!is_toolchain_file(path)) {
    static_cast<Stack*>(stack)->push_back(
        {path, static_cast<std::uint32_t>(line), short_function_name(function)});
  }
  return 0;
}

constinit bool reading_debug_information = false;

}  // namespace

using VisitLibrary = int (*)(dl_phdr_info* library, std::size_t size, void* data);
int visit_all_libraries(VisitLibrary visit, void* data) asm("__real_dl_iterate_phdr");
int visit_libraries(VisitLibrary visit, void* data) asm("__wrap_dl_iterate_phdr");

/// The linker sends libbacktrace's search for libraries here. We show no frame of the C library,
/// whose debug information, where it is installed, takes longer to read than all the rest.
int visit_libraries(VisitLibrary visit, void* data) {
  if (!std::exchange(reading_debug_information, false)) return visit_all_libraries(visit, data);
  for (dl_phdr_info& library : loaded_libraries()) {
    if (own_code.c_library.holds(library.dlpi_phdr) || own_code.loader.holds(library.dlpi_phdr))
      continue;
    if (const int result = visit(&library, sizeof library, data)) return result;
  }
  return 0;
}

backtrace_state* StackReader::state() {
  if (state_ != nullptr) return state_;
  state_ = backtrace_create_state(nullptr, 0, ignore_error, nullptr);
  reading_debug_information = true;
  Stack none;
  backtrace_pcinfo(state_, 0, add_frame, ignore_error, &none);
  reading_debug_information = false;
  return state_;
}

/// Each address is within its call instruction.
StackReader::Addresses StackReader::unwind() {
  Addresses addresses;
  const auto add = [](void* list, std::uintptr_t address) {
    static_cast<Addresses*>(list)->push_back(address);
    return static_cast<Addresses*>(list)->size() < deepest_unwind ? 0 : 1;
  };
  backtrace_simple(state(), 0, add, ignore_error, &addresses);
  return addresses;
}

Stack StackReader::frames_of(const Addresses& addresses) {
  Stack stack;
  for (const std::uintptr_t address : addresses) {
    if (is_own(address)) continue;
    backtrace_pcinfo(state(), address, add_frame, ignore_error, &stack);
  }
  // Boost.Context's entry to a fiber is the last frame of every task but the first.
  while (!stack.empty() && stack.back().function == "make_fcontext") stack.pop_back();
  stack.resize(std::min(stack.size(), most_frames));
  return stack;
}

std::uint32_t StackReader::record_stack() {
  Addresses addresses = unwind();
  std::erase_if(addresses, is_own);
  const auto [entry, is_new] = recorded_.try_emplace(addresses, 0);
  if (is_new) entry->second = shared_.trace().add_text(encode_stack(frames_of(addresses)));
  return entry->second;
}

Stack StackReader::read_stack() {
  return frames_of(unwind());
}

Stack StackReader::frames_at(std::uintptr_t return_address) {
  return frames_of({return_address - 1});
}

bool StackReader::is_within(std::uintptr_t return_address, std::string_view file_ending) {
  const auto is_there = [](void* ending, std::uintptr_t /*address*/, const char* file, int /*line*/,
                           const char* /*function*/) {
    return file != nullptr &&
                   std::string_view(file).ends_with(*static_cast<std::string_view*>(ending))
               ? 1
               : 0;
  };
  return backtrace_pcinfo(state(), return_address - 1, is_there, ignore_error, &file_ending) != 0;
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
