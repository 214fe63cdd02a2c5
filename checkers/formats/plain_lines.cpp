#include "checkers/formats/plain_lines.hpp"

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <charconv>
#include <cstring>
#include <limits>
#include <utility>

#include "checkers/formats/record_fields.hpp"

namespace hindsight {

/// Reads lines of a text that ends with a line feed. No token holds one, so none runs off the end.
class PlainLines::Scanner {
 public:
  Scanner(std::string_view text, const PlainLines& lines, std::vector<Operation>& operations,
          std::vector<Token>& tokens)
      : at_(text.begin()),
        end_(text.end()),
        words_(lines.draft_.words),
        ignored_(lines.ignored_),
        operations_(operations),
        tokens_(tokens) {}

  /// Returns the text that is left. It is flattened so that the position stays in a register.
  [[gnu::flatten]] std::string_view read() {
    while (at_ != end_) {
      const char* const start = at_;
      Operation op{.version = no_version};
      if (!read_line(op)) {
        while (!tokens_.empty() && tokens_.back().operation == operations_.size())
          tokens_.pop_back();
        return {start, end_};
      }
      operations_.push_back(op);
    }
    return {end_, end_};
  }

 private:
  static constexpr unsigned bit(Field field) { return 1U << static_cast<unsigned>(field); }

  static constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

  template <std::size_t Size>
  bool skip(const char (&token)[Size]) {
    if (end_ - at_ < static_cast<std::ptrdiff_t>(Size) || std::memcmp(at_, token, Size - 1) != 0)
      return false;
    at_ += Size - 1;
    return true;
  }

  /// Of less than 2^63 in size.
  bool integer(std::int64_t& number) {
    const bool is_negative = *at_ == '-';
    const char* const first = at_ + (is_negative ? 1 : 0);
    const char* digit = first;
    std::uint64_t magnitude = 0;
    for (; is_digit(*digit); ++digit)
      magnitude = 10 * magnitude + static_cast<unsigned>(*digit - '0');
    const std::ptrdiff_t digits = digit - first;
    if (digits == 0 || digits > 19 || magnitude > std::numeric_limits<std::int64_t>::max() ||
        (*first == '0' && (digits > 1 || is_negative)))
      return false;
    at_ = digit;
    number =
        is_negative ? -static_cast<std::int64_t>(magnitude) : static_cast<std::int64_t>(magnitude);
    return true;
  }

  bool string() {
    if (*at_ != '"') return false;
    namespace utf = boost::locale::utf;
    for (++at_; static_cast<unsigned char>(*at_) >= ' ' && *at_ != '"' && *at_ != '\\';) {
      if (!utf::is_valid_codepoint(utf::utf_traits<char>::decode(at_, end_))) return false;
    }
    return skip("\"");
  }

  bool datum(Operation& op, Atom Operation::*field) {
    const char* const first = at_;
    std::int64_t number = 0;
    if (integer(number) && is_small_integer(op.*field = Atom{number})) return true;
    at_ = first;
    std::uint64_t large = 0;
    const auto [end, error] = std::from_chars(first, end_, large);
    if (error == std::errc{} && *first != '0') {
      at_ = end;
    } else if (!string()) {
      return false;
    }
    tokens_.push_back({{first, at_}, operations_.size(), field});
    return true;
  }

  bool datum_or_null(Operation& op, Atom Operation::*field) {
    if (*at_ != 'n') return datum(op, field);
    op.*field = Atom::null;
    return skip("null");
  }

  bool result(Operation& op) {
    if (*at_ == '{') {
      return skip(R"({"value":)") && datum(op, &Operation::result) && skip(",") &&
             starts(R"("version":)", Field::version) && integer(op.version) && skip("}");
    }
    if (*at_ != 't' && *at_ != 'f') return datum_or_null(op, &Operation::result);
    op.result = boolean_atom(*at_ == 't');
    return skip("true") || skip("false");
  }

  bool name(Operation& op) {
    if (*at_ != '"') return false;
    const char* const first = ++at_;
    while (*at_ != '"' && *at_ != '\\' && *at_ != '\n') ++at_;
    const std::optional<std::uint8_t> word = words_.find({first, at_});
    if (!word || *at_ != '"') return false;
    ++at_;
    const Signature& usual = words_.usual_meaning(op.word = *word);
    op.kind = usual.kind;
    return !usual.takes_range() && !usual.returns_list() && !usual.is_compound();
  }

  template <std::size_t Size>
  bool starts(const char (&label)[Size], Field field) {
    if ((seen_ & bit(field)) != 0 || !skip(label)) return false;
    seen_ |= bit(field);
    if (*at_ == ' ') ++at_;
    return true;
  }

  bool ignored_field() {
    const char* const first = at_ + 1;
    if (!string() || std::ranges::count(ignored_, std::string_view(first, at_ - 1)) == 0 ||
        !skip(":"))
      return false;
    if (*at_ == ' ') ++at_;
    if (*at_ == '"') return string();
    std::int64_t number = 0;
    if (!integer(number)) return skip("true") || skip("false") || skip("null");
    if (*at_ != '.' || !is_digit(at_[1])) return true;
    for (++at_; is_digit(*at_);) ++at_;
    return true;
  }

  bool read_field(Operation& op) {
    if (starts(R"("thread":)", Field::thread)) return datum(op, &Operation::thread);
    if (starts(R"("op":)", Field::op)) return name(op);
    if (starts(R"("key":)", Field::key)) return datum(op, &Operation::key);
    if (starts(R"("call":)", Field::call)) return integer(op.call);
    if (starts(R"("result":)", Field::result)) return result(op);
    if (starts(R"("return":)", Field::ret)) return integer(op.ret);
    if (starts(R"("value":)", Field::value)) return datum_or_null(op, &Operation::value);
    if (starts(R"("expect":)", Field::expect)) return datum_or_null(op, &Operation::expect);
    if (starts(R"("version":)", Field::version)) return integer(op.version);
    return ignored_field();
  }

  bool read_line(Operation& op) {
    constexpr unsigned required =
        bit(Field::thread) | bit(Field::op) | bit(Field::call) | bit(Field::ret);
    while (*at_ == ' ') ++at_;
    if (*at_ != '{') return false;
    seen_ = 0;
    do {
      if (*++at_ == ' ') ++at_;
      if (!read_field(op)) return false;
    } while (*at_ == ',');
    if (*at_ != '}' || (seen_ & required) != required || op.ret < op.call) return false;
    if (*++at_ == ',') ++at_;
    if (*at_ == '\r') ++at_;
    return *at_++ == '\n';
  }

  const char* at_;
  const char* end_;
  const OperationWords& words_;
  const std::vector<std::string>& ignored_;
  std::vector<Operation>& operations_;
  std::vector<Token>& tokens_;
  unsigned seen_ = 0;  // the fields of the current line
};

void PlainLines::intern(const std::vector<Token>& tokens, std::size_t first) {
  AtomTable& atoms = draft_.history.atoms;
  for (const auto& [text, operation, field] : tokens) {
    std::uint64_t number = 0;
    const bool is_number = std::from_chars(text.begin(), text.end(), number).ec == std::errc{};
    draft_.history.operations[first + operation].*field =
        is_number ? atoms.unsigned_integer(number) : atoms.string(text.substr(1, text.size() - 2));
  }
}

std::string_view PlainLines::take_in_shares(std::string_view text, std::uint32_t line,
                                            const std::function<void()>& meanwhile) {
  constexpr std::size_t shares_per_lane = 8;  // so that those with other tasks can take fewer
  std::vector<Operation>& operations = draft_.history.operations;
  const std::size_t before = operations.size();
  std::string_view rest = text;
  shares_.resize(shares_per_lane * spread_.width);
  for (std::size_t i = 0; i < shares_.size(); ++i) {
    shares_[i].text = rest.substr(
        0, rest.find('\n', std::max<std::size_t>(rest.size() / (shares_.size() - i), 1) - 1) + 1);
    rest.remove_prefix(shares_[i].text.size());
  }
  spread_.run(shares_.size() + 2, [&](std::size_t task, std::size_t /*lane*/) {
    if (task == 0) return meanwhile();
    // New pages cost a quarter as much as parsing, so the list grows now, by an estimate.
    if (task == 1) return operations.resize(before + text.size() / bytes_per_line_);
    Share& share = shares_[task - 2];
    share.operations.clear();
    share.tokens.clear();
    share.text = Scanner(share.text, *this, share.operations, share.tokens).read();
  });

  std::size_t lines = 0;
  std::size_t usable = 0;
  for (Share& share : shares_) {
    share.first = std::exchange(lines, lines + share.operations.size());
    ++usable;
    rest = {share.text.begin(), text.end()};
    if (!share.text.empty()) break;
  }
  if (lines > 0) bytes_per_line_ = (text.size() - rest.size()) / lines;
  operations.resize(before + lines);
  spread_.run(usable, [&](std::size_t task, std::size_t /*lane*/) {
    std::size_t index = shares_[task].first;
    for (Operation& op : shares_[task].operations) {
      op.line = line + static_cast<std::uint32_t>(index);
      operations[before + index++] = op;
    }
  });
  for (const Share& share : std::span(shares_).first(usable))
    intern(share.tokens, before + share.first);
  return rest;
}

PlainLines::Taken PlainLines::take(std::string_view text, std::uint32_t line,
                                   const std::function<void()>& meanwhile) {
  constexpr std::size_t least_worth_sharing = std::size_t{64} << 10U;
  // An array may be all on one line, and each of its records must not search the rest for an end.
  constexpr std::size_t longest_first_line = 1024;
  if (text.substr(0, longest_first_line).find('\n') == std::string_view::npos) return {};
  std::vector<Operation>& operations = draft_.history.operations;
  const std::size_t before = operations.size();
  text = text.substr(0, text.rfind('\n') + 1);
  std::string_view rest;
  // The later shares are wasted if a line of an earlier one is not plain. So that is risked only at
  // first, and after many that were.
  if (plain_run_ < least_plain_run || !spread_.run || text.size() < least_worth_sharing) {
    std::vector<Token> tokens;
    rest = Scanner(text, *this, operations, tokens).read();
    intern(tokens, 0);
    for (std::size_t i = before; i < operations.size(); ++i) operations[i].line = line++;
  } else {
    rest = take_in_shares(text, line, meanwhile);
  }
  plain_run_ = rest.empty() ? plain_run_ + operations.size() - before : 0;
  return {text.size() - rest.size(), static_cast<std::uint32_t>(operations.size() - before)};
}

}  // namespace hindsight
