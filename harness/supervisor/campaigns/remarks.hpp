// Sentences about a campaign, each said once with all that it applies to.
#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "checkers/base/text.hpp"

namespace hindsight {

class Remarks {
 public:
  void add(const std::string& text, const std::string& subject) { subjects_[text].insert(subject); }

  /// "TEXT (a, b, c, d and 7 more)", printable.
  [[nodiscard]] std::vector<std::string> lines() const {
    constexpr std::size_t most_named = 4;
    std::vector<std::string> all;
    for (const auto& [text, subjects] : subjects_) {
      std::vector<std::string> named(subjects.begin(), subjects.end());
      named.resize(std::min(named.size(), most_named));
      std::string line = text + " (" + joined(named, ", ");
      if (subjects.size() > most_named)
        line += " and " + with_commas(subjects.size() - most_named) + " more";
      all.push_back(printable(line + ")"));
    }
    return all;
  }

 private:
  std::map<std::string, std::set<std::string>> subjects_;
};

}  // namespace hindsight
