// File descriptors that close themselves.
#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace hindsight {

class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  [[nodiscard]] int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_ = -1;
};

/// Both ends close on exec, and can be read and written.
std::pair<Descriptor, Descriptor> make_channel();

/// The end to read, then the end to write. Both close on exec.
std::pair<Descriptor, Descriptor> make_pipe();

/// A nameless file in memory.
Descriptor make_memory_file(const char* label);

/// False, with `errno` set, if not all of it could be written.
bool write_all(int descriptor, std::string_view bytes);

/// Appends what one read gives. False at the end of the input or on an error.
bool read_some(int descriptor, std::string& bytes);

/// All that a file holds, from its start.
std::string contents_of(const Descriptor& file);

/// Throws std::system_error for the current `errno`.
[[noreturn]] void throw_system_error(const std::string& attempt);

}  // namespace hindsight
