#include <hindsight/adapter.hpp>

#include "name_table.hpp"

using hindsight::Key, hindsight::Value;

struct NamesAdapter {
  NameTable table;

  // A shared prefix, and too long to be stored inside the std::string.
  static std::string name(Key key) { return "/customers/europe/" + std::to_string(key); }

  void put(Key key, Value value) { table.set(name(key), std::to_string(value)); }
  std::optional<Value> get(Key key) const {
    const auto text = table.lookup(name(key));
    return text ? std::optional(std::stol(*text)) : std::nullopt;
  }
};
HINDSIGHT_MAP(NamesAdapter, "my/names");
