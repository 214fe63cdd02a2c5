#include "checkers/formats/text_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unicode/ucnv.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "checkers/formats/diagnostics.hpp"

namespace hindsight {

/// Fails on bad input, since replacing it could make two different values equal.
class TextFile::Decoder {
 public:
  explicit Decoder(const char* name) : encoding(name) {
    ucnv_setToUCallBack(from_.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr,
                        &status_);
  }

  /// Keeps an unfinished character for the next call, unless this is the last.
  UErrorCode decode(std::string_view bytes, bool is_last, std::string& text) {
    constexpr std::size_t most_bytes_per_character = 4;
    text.resize(most_bytes_per_character * (bytes.size() + 1));
    const char* in = bytes.data();
    char* out = text.data();
    ucnv_convertEx(to_.getAlias(), from_.getAlias(), &out, out + text.size(), &in,
                   in + bytes.size(), pivot_.data(), &pivot_read_, &pivot_written_,
                   pivot_.data() + pivot_.size(), /*reset=*/0, static_cast<UBool>(is_last),
                   &status_);
    text.resize(static_cast<std::size_t>(out - text.data()));
    return status_;
  }

  const char* encoding;

 private:
  UErrorCode status_ = U_ZERO_ERROR;
  icu::LocalUConverterPointer from_{ucnv_open(encoding, &status_)};
  icu::LocalUConverterPointer to_{ucnv_open("UTF-8", &status_)};
  std::array<UChar, 1024> pivot_{};
  UChar* pivot_read_ = pivot_.data();
  UChar* pivot_written_ = pivot_.data();
};

TextFile::TextFile(const std::string& path)
    : TextSource(path, ""),
      descriptor_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                              : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) fail("cannot open it: " + error_text(errno));
  if (struct stat status{}; fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode))
    size_ = static_cast<std::size_t>(status.st_size);
}

TextFile::~TextFile() {
  close(descriptor_);
}

void TextFile::read_ahead(std::size_t bytes) {
  if (size_ > 0 && raw_.empty()) read_more(bytes);
}

void TextFile::refill(std::string& block) {
  if (bytes_read_ == 0) read_start();
  do {
    if (raw_.empty()) read_more();
    if (decoder_ == nullptr) {
      block.swap(raw_);
    } else if (const UErrorCode status = decoder_->decode(raw_, ended_, block);
               status > U_ZERO_ERROR) {
      fail(fmt::format(fmt::runtime(status == U_TRUNCATED_CHAR_FOUND
                                        ? "the file was cut off inside a {0} character"
                                        : "it starts as {0} but is not valid {0}"),
                       decoder_->encoding));
    }
    raw_.clear();
  } while (block.empty() && !ended_);
}

void TextFile::read_start() {
  constexpr std::size_t longest_signature = 5;
  while (raw_.size() < longest_signature && read_more()) {
  }
  if (raw_.starts_with("\x1F\x8B") || raw_.starts_with("\x28\xB5\x2F\xFD"))
    fail("it is compressed; unpack it, or pipe it to 'hindsight check -'");
  std::int32_t mark_bytes = 0;
  UErrorCode status = U_ZERO_ERROR;
  if (const char* encoding = ucnv_detectUnicodeSignature(
          raw_.data(), static_cast<std::int32_t>(raw_.size()), &mark_bytes, &status)) {
    decoder_ = std::make_unique<Decoder>(encoding);
    raw_.erase(0, static_cast<std::size_t>(mark_bytes));
  }
}

bool TextFile::read_more(std::size_t bytes) {
  if (ended_) return false;
  const std::size_t kept = raw_.size();
  raw_.resize(kept + bytes);
  const auto start = std::chrono::steady_clock::now();
  ssize_t count = 0;
  do {
    count = read(descriptor_, &raw_[kept], bytes);
  } while (count < 0 && errno == EINTR);
  if (count < 0) fail("cannot read it: " + error_text(errno));
  waited_ += std::chrono::steady_clock::now() - start;
  raw_.resize(kept + static_cast<std::size_t>(count));
  bytes_read_ += static_cast<std::size_t>(count);
  ended_ = count == 0;  // a terminal would wait for a second end of input
  return !ended_;
}

void TextFile::fail(std::string_view cause) const {
  Diagnostics(name()).fail(0, cause);
}

}  // namespace hindsight
