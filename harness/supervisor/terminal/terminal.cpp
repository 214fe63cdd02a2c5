#include "harness/supervisor/terminal/terminal.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "checkers/base/text.hpp"
#include "harness/common/system/descriptor.hpp"
#include "harness/supervisor/system/process.hpp"

namespace hindsight {
namespace {

bool is_capable_terminal(int descriptor) {
  return isatty(descriptor) == 1 && environment_value("TERM") != "dumb";
}

Palette palette_for(int descriptor) {
  return {is_capable_terminal(descriptor) && !environment_value("NO_COLOR")};
}

std::size_t terminal_width(int descriptor = STDERR_FILENO) {
  winsize size{};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 8 ? size.ws_col : 80;
}

}  // namespace

std::string Palette::paint(Tone tone, std::string_view text) const {
  constexpr std::array codes{"1;32", "1;31", "1;33", "2", "1"};  // in the order of Tone
  if (!enabled) return std::string(text);
  return fmt::format("\x1B[{}m{}\x1B[0m", codes.at(static_cast<std::size_t>(tone)), text);
}

Terminal::Terminal()
    : out_palette_(palette_for(STDOUT_FILENO)),
      error_palette_(palette_for(STDERR_FILENO)),
      interactive_(is_capable_terminal(STDERR_FILENO)) {
  if (isatty(STDOUT_FILENO) == 1) columns_ = terminal_width(STDOUT_FILENO);
}

void Terminal::finding(std::string_view text) {
  clear_progress();
  if (write_all(STDOUT_FILENO, fmt::format("{}\n", text)) || lost_output_) return;
  lost_output_ = true;
  error("cannot write to standard output: " + error_text(errno));
}

void Terminal::note(std::string_view text) {
  clear_progress();
  write_all(STDERR_FILENO, fmt::format("{}\n", text));
}

void Terminal::warn(std::string_view text) {
  note(fmt::format("{} {}", error_palette_.paint(Tone::unsure, "warning:"), printable_lines(text)));
}

void Terminal::error(std::string_view text) {
  note(fmt::format("{} {}", error_palette_.paint(Tone::bad, "error:"), printable_lines(text)));
}

bool Terminal::wants_progress() const {
  return interactive_ &&
         std::chrono::steady_clock::now() - last_progress_ >= std::chrono::milliseconds(100);
}

// Spaces rather than an erasing escape, so that NO_COLOR leaves no escapes at all. The cursor goes
// back to the start, or the echo of Ctrl-C would wrap onto a new line.
void Terminal::progress(std::string_view line) {
  if (!interactive_) return;
  const std::size_t width = terminal_width() - 1;
  write_all(STDERR_FILENO,
            fmt::format("\r{:{}}\r", abbreviated(printable(line), width - 3), width));
  progress_shown_ = true;
  last_progress_ = std::chrono::steady_clock::now();
}

void Terminal::clear_progress() {
  if (progress_shown_) write_all(STDERR_FILENO, fmt::format("\r{:{}}\r", "", terminal_width() - 1));
  progress_shown_ = false;
}

std::string shell_word(std::string_view word) {
  const auto is_plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("_-+=.,/:@%").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), is_plain)) return std::string(word);
  std::string quoted = "'";
  for (const char c : printable(word)) quoted += c == '\'' ? R"('\'')" : std::string(1, c);
  return quoted + "'";
}

}  // namespace hindsight
