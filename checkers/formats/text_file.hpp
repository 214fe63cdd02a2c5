// The one place where a file's bytes become text.
#pragma once

#include <memory>

#include "checkers/formats/text_source.hpp"

namespace hindsight {

/// A byte-order mark names the encoding, and is left out. A file without one is taken as it is.
/// Throws InputError, naming the file, if it cannot be read or decoded, or is compressed.
class TextFile final : public TextSource {
 public:
  /// "-" is standard input.
  explicit TextFile(const std::string& path);
  ~TextFile() override;

  void read_ahead(std::size_t bytes) override;
  [[nodiscard]] std::size_t bytes_read() const override { return bytes_read_; }
  [[nodiscard]] std::size_t size() const override { return size_; }
  [[nodiscard]] std::chrono::steady_clock::duration time_waited() const override { return waited_; }

 private:
  class Decoder;

  void refill(std::string& block) override;
  void read_start();
  bool read_more(std::size_t bytes = std::size_t{1} << 18U);
  [[noreturn]] void fail(std::string_view cause) const;

  int descriptor_;
  std::string raw_;  // read, and not yet given out
  std::unique_ptr<Decoder> decoder_;
  std::size_t size_ = 0;
  std::size_t bytes_read_ = 0;
  bool ended_ = false;
  std::chrono::steady_clock::duration waited_{};
};

}  // namespace hindsight
