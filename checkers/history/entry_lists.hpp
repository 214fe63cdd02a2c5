// The lists of a history: the results of its scans, and the arguments and results of its batches.
#pragma once

#include <span>
#include <vector>

#include "checkers/history/atom.hpp"

namespace hindsight {

/// A list of single items, such as a set's keys or a batch's values, has each as a `key`.
struct ListedEntry {
  Atom key = Atom::missing;
  Atom value = Atom::missing;
};

/// The same as a structure gives it.
struct ShownEntry {
  std::int64_t key;
  std::int64_t value;
};

/// An operation has the number of a list, as an atom.
class EntryLists {
 public:
  /// Adds to the list that the next `close` ends.
  void append(ListedEntry entry) { entries_.push_back(entry); }
  Atom close() {
    ends_.push_back(entries_.size());
    return Atom{std::ssize(ends_) - 1};
  }

  [[nodiscard]] std::span<const ListedEntry> operator[](Atom list) const {
    const auto number = static_cast<std::size_t>(list);
    const std::size_t first = number == 0 ? 0 : ends_.at(number - 1);
    return std::span(entries_).subspan(first, ends_.at(number) - first);
  }

  Atom add(std::span<const ListedEntry> list) {
    entries_.insert(entries_.end(), list.begin(), list.end());
    return close();
  }

  [[nodiscard]] bool empty() const { return ends_.empty(); }
  void clear() {
    entries_.clear();
    ends_.clear();
  }

  [[nodiscard]] std::size_t bytes() const {
    return entries_.capacity() * sizeof(ListedEntry) + ends_.capacity() * sizeof(std::size_t);
  }

 private:
  std::vector<ListedEntry> entries_;
  std::vector<std::size_t> ends_;
};

}  // namespace hindsight
