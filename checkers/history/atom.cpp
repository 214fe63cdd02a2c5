#include "checkers/history/atom.hpp"

#include <charconv>

#include "checkers/base/json.hpp"
#include "checkers/base/text.hpp"

namespace hindsight {

Atom AtomTable::unsigned_integer(std::uint64_t number) {
  if (number < std::uint64_t{first_interned}) return Atom{static_cast<std::int64_t>(number)};
  return intern(std::to_string(number));
}

Atom AtomTable::string(std::string_view text) {
  return intern(std::string(1, '"').append(text));
}

Atom AtomTable::intern(std::string spelling) {
  constexpr std::size_t container_overhead = 160;
  if (interned_ != nullptr) {
    const auto known = interned_->atoms.find(spelling);
    if (known != interned_->atoms.end()) return known->second;
  }
  if (interned_.use_count() != 1)
    interned_ = std::make_shared<Interned>(interned_ != nullptr ? *interned_ : Interned{});
  const Atom fresh{first_interned + std::ssize(interned_->spellings)};
  bytes_ += 2 * spelling.size() + container_overhead;
  interned_->atoms.emplace(spelling, fresh);
  interned_->spellings.push_back(std::move(spelling));
  return fresh;
}

const std::string* AtomTable::spelling(Atom atom) const {
  const auto code = static_cast<std::int64_t>(atom);
  if (code < first_interned) return nullptr;
  return &interned_->spellings.at(static_cast<std::size_t>(code - first_interned));
}

std::optional<std::int64_t> AtomTable::as_integer(Atom atom) const {
  if (!is_datum(atom)) return std::nullopt;
  const std::string* digits = spelling(atom);
  if (digits == nullptr) return static_cast<std::int64_t>(atom);
  std::int64_t number = 0;
  const auto parsed = std::from_chars(digits->data(), digits->data() + digits->size(), number);
  return parsed.ec == std::errc{} ? std::optional(number) : std::nullopt;
}

AtomTable::SortKey AtomTable::sort_key(Atom atom) const {
  if (const auto number = as_integer(atom)) return {"", *number};
  const std::string& text = *spelling(atom);
  std::uint64_t large = 0;
  const bool is_number =
      std::from_chars(text.data(), text.data() + text.size(), large).ec == std::errc{};
  return is_number ? SortKey{"", large} : SortKey{text, 0};
}

int AtomTable::compare_to_group(Atom key, Atom group) const {
  const std::string prefix = member_prefix(group);
  return sort_key(key).first.substr(0, prefix.size()).compare(prefix);
}

std::optional<std::string_view> AtomTable::as_string(Atom atom) const {
  const std::string* text = spelling(atom);
  if (text == nullptr || text->front() != '"') return std::nullopt;
  return std::string_view(*text).substr(1);
}

bool AtomTable::is_stored_boolean(Atom atom) const {
  const std::string* text = spelling(atom);
  return text != nullptr && (*text == "true" || *text == "false");
}

std::string AtomTable::json(Atom atom) const {
  if (is_boolean(atom)) return atom == Atom::yes ? "true" : "false";
  if (!is_datum(atom)) return "null";
  if (const auto text = as_string(atom)) return json_string(*text);
  const std::string* digits = spelling(atom);
  if (digits == nullptr) return std::to_string(static_cast<std::int64_t>(atom));
  if (digits->starts_with('=')) return digits->substr(1);
  return digits->starts_with('[') ? json_string(*digits) : *digits;
}

std::string AtomTable::display(Atom atom) const {
  const auto text = as_string(atom);
  const auto parts = displayed_.find(atom);
  const bool has_parts = parts != displayed_.end();
  if (!text) {
    if (has_parts) return parts->second;
    const std::string* spelt = spelling(atom);
    return abbreviated(spelt != nullptr && !spelt->starts_with('=') ? *spelt : json(atom));
  }
  return '"' + printable(has_parts ? parts->second : abbreviated(*text, displayed_start)) + '"';
}

}  // namespace hindsight
