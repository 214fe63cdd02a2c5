// A history's text, block by block.
#pragma once

#include <chrono>
#include <memory>
#include <string>
#include <string_view>

namespace hindsight {

/// Yields UTF-8 without a byte-order mark, converting UTF-16 as Windows shells write it.
/// Throws InputError, naming the file, if it cannot be read or is compressed.
class TextSource {
 public:
  /// "-" is standard input.
  static TextSource from_file(const std::string& path);
  static TextSource from_memory(std::string name, std::string bytes);

  TextSource(TextSource&& other) noexcept;
  TextSource& operator=(TextSource&& other) noexcept;
  ~TextSource();

  /// Empty at the end. Valid until the next call.
  std::string_view next_block();

  /// Reads up to so much of a regular file, for `next_block` to give. The current block stays
  /// valid, and other threads may be reading it.
  void read_ahead(std::size_t bytes);

  /// The first few kilobytes, or all of a shorter text. Call it before `next_block`, which then
  /// still starts at the beginning.
  std::string_view peek();

  [[nodiscard]] const std::string& name() const;
  [[nodiscard]] std::size_t bytes_read() const;
  /// The size of a regular file. It is 0 for a pipe.
  [[nodiscard]] std::size_t size() const;

  /// The time spent waiting for whoever writes the input.
  [[nodiscard]] std::chrono::steady_clock::duration time_waited() const;

 private:
  class Impl;
  explicit TextSource(std::unique_ptr<Impl> impl);
  std::unique_ptr<Impl> impl_;
};

}  // namespace hindsight
