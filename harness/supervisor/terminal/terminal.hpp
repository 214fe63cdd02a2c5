// Everything that the program prints goes through here.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace hindsight {

enum class Tone : std::uint8_t { good, bad, unsure, faint, strong };

/// Colours text, or leaves it plain.
struct Palette {
  bool enabled = false;

  [[nodiscard]] std::string paint(Tone tone, std::string_view text) const;
};

/// Findings go to standard output, and all else to standard error. Colour and the progress line
/// appear only on a terminal, and colour only without NO_COLOR.
class Terminal {
 public:
  Terminal();
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal() { clear_progress(); }

  /// For findings.
  [[nodiscard]] Palette palette() const { return out_palette_; }
  /// The width that findings have, or nothing if they do not go to a terminal.
  [[nodiscard]] std::optional<std::size_t> columns() const { return columns_; }

  // These two add a line break and nothing else, so users' text must be printable already.
  void finding(std::string_view text);
  void note(std::string_view text);

  // These two make their text printable.
  void warn(std::string_view text);
  void error(std::string_view text);

  /// Whether it is time for another progress line.
  [[nodiscard]] bool wants_progress() const;
  /// Stays until the next thing is printed.
  void progress(std::string_view line);

  /// Whether some finding could not be written.
  [[nodiscard]] bool lost_output() const { return lost_output_; }

 private:
  void clear_progress();

  Palette out_palette_;
  Palette error_palette_;
  std::optional<std::size_t> columns_;
  bool interactive_;
  bool progress_shown_ = false;
  bool lost_output_ = false;
  std::chrono::steady_clock::time_point last_progress_;
};

/// `word` as a POSIX shell must be given it. Printable.
std::string shell_word(std::string_view word);

}  // namespace hindsight
