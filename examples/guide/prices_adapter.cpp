#include <hindsight/adapter.hpp>

#include "price_book.hpp"

using hindsight::Key, hindsight::Promise, hindsight::Value;

struct PricesAdapter {
  static constexpr hindsight::Promises promises{.scan = Promise::weak};

  PriceBook book;

  void put(Key key, Value value) { book.set(key, value); }
  std::vector<std::pair<Key, Value>> scan(Key from, Key to) {
    std::vector<std::pair<Key, Value>> entries;
    book.for_range(from, to, [&](long id, long price) { entries.emplace_back(id, price); });
    return entries;
  }
};
HINDSIGHT_MAP(PricesAdapter, "my/prices");
