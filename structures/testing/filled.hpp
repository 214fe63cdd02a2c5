#pragma once

#include <gtest/gtest.h>

#include <initializer_list>

#include "testing/test_config.hpp"

namespace hindsight::structures {

/// A structure with these keys, added in this order and each with itself as its value. It has
/// passed validate(), so a later complaint is about the test's damage.
template <class Structure>
struct Filled : private TestConfig, Structure {
  Filled(std::initializer_list<Key> keys, TestConfig::Settings settings = {})
      : TestConfig(std::move(settings)), Structure(config()) {
    for (const Key key : keys) {
      if constexpr (requires { this->put(key, key, key); }) {
        this->put(key, key, key);
      } else if constexpr (requires { this->put(key, key); }) {
        this->put(key, key);
      } else {
        this->insert(key);
      }
    }
    EXPECT_EQ(this->validate(), "");
  }

  using TestConfig::count;
};

}  // namespace hindsight::structures
