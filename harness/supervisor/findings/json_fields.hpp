// Typed access to a JSON object that may come from anyone.
#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include "checkers/base/json.hpp"

namespace hindsight {

/// A field that is missing reads as empty or 0. One of the wrong type throws InputError.
class JsonFields {
 public:
  /// `object` must outlive this.
  explicit JsonFields(const Json& object) : object_(&object) {}

  [[nodiscard]] bool has(const char* name) const;
  [[nodiscard]] JsonFields object(const char* name) const;
  [[nodiscard]] std::vector<JsonFields> objects(const char* name) const;
  [[nodiscard]] const Json& list(const char* name) const;
  [[nodiscard]] std::string text(const char* name, const std::string& fallback = "") const;
  [[nodiscard]] std::vector<std::string> texts(const char* name) const;
  [[nodiscard]] std::map<std::string, std::string> all_texts() const;
  [[nodiscard]] bool flag(const char* name) const;
  /// Its digits may be in a string.
  [[nodiscard]] std::uint64_t whole(
      const char* name, std::uint64_t most = std::numeric_limits<std::uint64_t>::max()) const;
  [[nodiscard]] double number(const char* name, double least, double most) const;

 private:
  const Json* object_;
};

}  // namespace hindsight
