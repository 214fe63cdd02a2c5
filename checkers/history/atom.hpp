// Threads, keys, values and results, one word each.
#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace hindsight {

/// An integer, a string, a Boolean or null. Atoms of one table are equal exactly when what they
/// stand for is, so checkers never look inside. Integers within +-2^62 stand for themselves.
enum class Atom : std::int64_t {
  missing = std::numeric_limits<std::int64_t>::min(),  ///< The field was left out.
  null,
  no,
  yes,
};

constexpr Atom boolean_atom(bool value) {
  return value ? Atom::yes : Atom::no;
}

constexpr bool is_boolean(Atom atom) {
  return atom == Atom::yes || atom == Atom::no;
}

/// Whether `atom` can be a key or a stored value. `yes` and `no` are only ever answers.
constexpr bool is_datum(Atom atom) {
  return atom > Atom::yes;
}

inline constexpr std::int64_t first_interned = std::int64_t{1} << 62;

/// Whether `atom` is an integer that stands for itself.
constexpr bool is_small_integer(Atom atom) {
  return atom > Atom{-first_interned} && atom < Atom{first_interned};
}

/// Gives atoms to the strings, the stored Booleans and the very large integers of one history.
/// Copies share their memory until one of them gains an atom.
class AtomTable {
 public:
  Atom integer(std::int64_t number) {
    if (number > -first_interned && number < first_interned) return Atom{number};
    return intern(std::to_string(number));
  }
  Atom unsigned_integer(std::uint64_t number);
  Atom string(std::string_view text);
  /// true or false as a value that is stored, which is not the answer `yes` or `no`.
  Atom stored_boolean(bool value) { return intern(value ? "true" : "false"); }

  /// The key of `element` in one of several independent sets, which is shown as [group element].
  /// A group's members are neighbours in the order of keys.
  Atom member(Atom group, Atom element) {
    return intern(member_prefix(group) + json(element) + "]");
  }

  /// A list that is compared only as a whole, given as JSON with no spaces.
  Atom whole_list(std::string_view json) { return intern(std::string(1, '=').append(json)); }

  /// Its JSON, or nothing if it is no such list.
  [[nodiscard]] std::string_view as_whole_list(Atom atom) const {
    const std::string* spelt = spelling(atom);
    return spelt != nullptr && spelt->starts_with('=') ? std::string_view(*spelt).substr(1) : "";
  }

  /// The order of keys: integers by value, and then all others by their bytes.
  [[nodiscard]] bool less(Atom a, Atom b) const {
    return is_small_integer(a) && is_small_integer(b) ? a < b : sort_key(a) < sort_key(b);
  }
  /// Less than 0 if `key` comes before the members of `group`, and 0 if it is one.
  [[nodiscard]] int compare_to_group(Atom key, Atom group) const;

  /// The number that `atom` stands for, if it is one and fits.
  [[nodiscard]] std::optional<std::int64_t> as_integer(Atom atom) const;
  [[nodiscard]] std::optional<std::string_view> as_string(Atom atom) const;
  [[nodiscard]] bool is_stored_boolean(Atom atom) const;

  /// `atom` as JSON text, in ASCII.
  [[nodiscard]] std::string json(Atom atom) const;
  /// `atom` for a message: as JSON, but printable and short.
  [[nodiscard]] std::string display(Atom atom) const;
  /// Makes `display` show `parts` of the string `atom`, where it would show the start.
  void display_as(Atom atom, std::string parts) { displayed_[atom] = std::move(parts); }
  /// How many bytes of its start `display` shows of any other string.
  static constexpr std::size_t displayed_start = 24;

  /// Roughly the heap that the table holds.
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  __extension__ using SortKey = std::pair<std::string_view, __int128>;

  [[nodiscard]] SortKey sort_key(Atom atom) const;
  [[nodiscard]] std::string member_prefix(Atom group) const { return "[" + json(group) + " "; }
  Atom intern(std::string spelling);
  [[nodiscard]] const std::string* spelling(Atom atom) const;

  /// A spelling is a quotation mark followed by a string's bytes, a member as it is shown, an
  /// equals sign followed by a whole list, or else the atom as JSON.
  struct Interned {
    std::vector<std::string> spellings;
    std::unordered_map<std::string, Atom> atoms;
  };

  std::shared_ptr<Interned> interned_;
  std::map<Atom, std::string> displayed_;
  std::size_t bytes_ = 0;
};

}  // namespace hindsight
