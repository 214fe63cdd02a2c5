#include "checkers/formats/text_source.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <utility>

#include "checkers/base/text.hpp"

namespace hindsight {

class TextSource::Impl {
 public:
  Impl(std::string name, int descriptor, std::string bytes)
      : name_(std::move(name)), descriptor_(descriptor), raw_(std::move(bytes)) {
    struct stat status {};
    const bool is_file =
        descriptor >= 0 && fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    size_ = is_file ? static_cast<std::size_t>(status.st_size) : 0;
  }
  Impl(const Impl&) = delete;
  Impl& operator=(const Impl&) = delete;
  ~Impl() {
    if (descriptor_ >= 0) close(descriptor_);
    if (utf16_ != nullptr) iconv_close(utf16_);
  }

  std::string_view peek() {
    constexpr std::size_t enough = 16384;
    std::string start;
    while (start.size() < enough && !next_block().empty()) start += block_;
    block_ = std::move(start);
    peeked_ = true;
    return std::string_view(block_).substr(0, enough);
  }

  std::string_view next_block() {
    if (std::exchange(peeked_, false)) return block_;
    if (!sniffed_) sniff_encoding();
    block_.clear();
    do {
      if (utf16_ != nullptr) {
        convert();
      } else {
        block_.swap(raw_);
      }
    } while (block_.empty() && read_more());
    if (block_.empty() && !raw_.empty()) fail("the file was cut off inside a UTF-16 character");
    return block_;
  }

  void read_ahead(std::size_t bytes) {
    if (size_ > 0 && raw_.empty()) read_more(bytes);
  }

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::size_t bytes_read() const { return bytes_read_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::chrono::steady_clock::duration time_waited() const { return waited_; }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", printable(name_), cause));
  }

  bool read_more(std::size_t block_size = std::size_t{1} << 18U) {
    if (descriptor_ < 0 || ended_) return false;
    const std::size_t kept = raw_.size();
    raw_.resize(kept + block_size);
    const auto start = std::chrono::steady_clock::now();
    ssize_t count = 0;
    do {
      count = read(descriptor_, &raw_[kept], block_size);
    } while (count < 0 && errno == EINTR);
    if (count < 0) fail("cannot read it: " + error_text(errno));
    waited_ += std::chrono::steady_clock::now() - start;
    raw_.resize(kept + static_cast<std::size_t>(count));
    bytes_read_ += static_cast<std::size_t>(count);
    ended_ = count == 0;  // a terminal would wait for a second end of input
    return !ended_;
  }

  void sniff_encoding() {
    sniffed_ = true;
    while (raw_.size() < 4 && read_more()) {
    }
    if (raw_.starts_with("\x1F\x8B") || raw_.starts_with("\x28\xB5\x2F\xFD")) {
      fail("it is compressed; unpack it, or pipe it to 'hindsight check -'");
    }
    if (raw_.starts_with("\xEF\xBB\xBF")) {
      raw_.erase(0, 3);
    } else if (raw_.starts_with("\xFF\xFE") || raw_.starts_with("\xFE\xFF")) {
      iconv_t converter = iconv_open("UTF-8", "UTF-16");
      if (reinterpret_cast<std::intptr_t>(converter) == -1) fail("it is UTF-16; save it as UTF-8");
      utf16_ = converter;
    }
  }

  /// Moves what it can from raw_ to block_. Half a character stays behind.
  void convert() {
    block_.resize(raw_.size() * 2);
    char* in = raw_.data();
    char* out = block_.data();
    std::size_t in_left = raw_.size();
    std::size_t out_left = block_.size();
    const bool stopped = iconv(utf16_, &in, &in_left, &out, &out_left) == std::string::npos;
    if (stopped && errno == EILSEQ) fail("it starts as UTF-16 but is not valid UTF-16");
    block_.resize(block_.size() - out_left);
    raw_.erase(0, raw_.size() - in_left);
  }

  std::string name_;
  int descriptor_;
  std::string raw_;
  std::string block_;
  std::size_t size_ = 0;
  std::size_t bytes_read_ = 0;
  bool sniffed_ = false;
  bool peeked_ = false;
  bool ended_ = false;
  iconv_t utf16_ = nullptr;
  std::chrono::steady_clock::duration waited_{};
};

TextSource TextSource::from_file(const std::string& path) {
  const int descriptor = path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                     : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    throw InputError(fmt::format("{}: cannot open it: {}", printable(path), error_text(errno)));
  }
  return TextSource(std::make_unique<Impl>(path, descriptor, ""));
}

TextSource TextSource::from_memory(std::string name, std::string bytes) {
  return TextSource(std::make_unique<Impl>(std::move(name), -1, std::move(bytes)));
}

TextSource::TextSource(std::unique_ptr<Impl> impl) : impl_(std::move(impl)) {}
TextSource::TextSource(TextSource&& other) noexcept = default;
TextSource& TextSource::operator=(TextSource&& other) noexcept = default;
TextSource::~TextSource() = default;

std::string_view TextSource::next_block() {
  return impl_->next_block();
}

void TextSource::read_ahead(std::size_t bytes) {
  impl_->read_ahead(bytes);
}

std::string_view TextSource::peek() {
  return impl_->peek();
}

std::size_t TextSource::bytes_read() const {
  return impl_->bytes_read();
}

std::size_t TextSource::size() const {
  return impl_->size();
}

const std::string& TextSource::name() const {
  return impl_->name();
}

std::chrono::steady_clock::duration TextSource::time_waited() const {
  return impl_->time_waited();
}

}  // namespace hindsight
