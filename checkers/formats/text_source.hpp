// A text in UTF-8, block by block.
#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <utility>

namespace hindsight {

/// This one has its text in memory. `TextFile` reads it.
class TextSource {
 public:
  TextSource(std::string name, std::string text)
      : name_(std::move(name)), block_(std::move(text)), is_block_unread_(!block_.empty()) {}
  TextSource(const TextSource&) = delete;
  TextSource& operator=(const TextSource&) = delete;
  virtual ~TextSource() = default;

  /// Empty at the end. Valid until the next call.
  std::string_view next_block() {
    if (!std::exchange(is_block_unread_, false)) refill(block_);
    return block_;
  }

  /// The first few kilobytes, or all of a shorter text. Call it before `next_block`, which then
  /// still starts at the beginning.
  std::string_view peek() {
    constexpr std::size_t enough = 16384;
    std::string start;
    while (start.size() < enough && !next_block().empty()) start += block_;
    block_ = std::move(start);
    is_block_unread_ = true;
    return std::string_view(block_).substr(0, enough);
  }

  /// Reads up to so much of a regular file, for `next_block` to give. The current block stays
  /// valid, and other threads may be reading it.
  virtual void read_ahead(std::size_t /*bytes*/) {}

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] virtual std::size_t bytes_read() const { return 0; }
  /// The size of a regular file. It is 0 for anything else.
  [[nodiscard]] virtual std::size_t size() const { return 0; }
  /// The time spent waiting for whoever writes the input.
  [[nodiscard]] virtual std::chrono::steady_clock::duration time_waited() const { return {}; }

 private:
  /// Replaces `block` with the next one.
  virtual void refill(std::string& block) { block.clear(); }

  std::string name_;
  std::string block_;
  bool is_block_unread_;
};

}  // namespace hindsight
