#pragma once

#include <algorithm>
#include <cstdint>
#include <hindsight/adapter.hpp>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace hindsight::structures {

/// Builds structures without the harness. One may exist at a time, and serves one thread.
class TestConfig {
 public:
  using Settings = std::map<std::string, std::int64_t>;

  explicit TestConfig(Settings settings = {}, std::uint64_t seed = 1)
      : settings_(std::move(settings)) {
    current() = this;
    raw_.seed = seed;
    raw_.threads = 1;
    raw_.integer_setting = [](const char* name, std::int64_t fallback, std::int64_t least,
                              std::int64_t most) {
      const auto given = current()->settings_.find(name);
      return given != current()->settings_.end() ? std::clamp(given->second, least, most)
                                                 : fallback;
    };
    raw_.counter = [](const char* name) {
      current()->counts_.emplace_back(name, 0);
      return static_cast<int>(current()->counts_.size()) - 1;
    };
    raw_.count = [](int id, std::uint64_t amount) {
      current()->counts_.at(static_cast<std::size_t>(id)).second += amount;
    };
  }
  TestConfig(const TestConfig&) = delete;
  TestConfig& operator=(const TestConfig&) = delete;
  ~TestConfig() { current() = nullptr; }

  [[nodiscard]] const hindsight_config& raw() const { return raw_; }
  [[nodiscard]] Config config() const { return Config(raw_); }

  [[nodiscard]] std::uint64_t count(const std::string& name) const {
    std::uint64_t total = 0;
    for (const auto& [its_name, count] : counts_) total += its_name == name ? count : 0;
    return total;
  }

 private:
  /// The C interface's callbacks take no context.
  static TestConfig*& current() {
    static TestConfig* config = nullptr;
    return config;
  }

  Settings settings_;  ///< One that is out of range is moved to the nearest end.
  std::vector<std::pair<std::string, std::uint64_t>> counts_;
  hindsight_config raw_{};
};

}  // namespace hindsight::structures
