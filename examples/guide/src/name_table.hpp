// A map of strings behind a reader-writer lock.
#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <string>

class NameTable {
 public:
  void set(const std::string& name, const std::string& text) {
    const std::lock_guard lock(mutex_);
    entries_[name] = text;
  }

  std::optional<std::string> lookup(const std::string& name) const {
    const std::shared_lock lock(mutex_);
    const auto entry = entries_.find(name);
    return entry != entries_.end() ? std::optional(entry->second) : std::nullopt;
  }

 private:
  mutable std::shared_mutex mutex_;
  std::map<std::string, std::string> entries_;
};
