// LevelDB, on real files and with its own compaction thread.
#include <leveldb/db.h>
#include <leveldb/env.h>

#include <cstring>
#include <hindsight/adapter.hpp>
#include <memory>
#include <stdexcept>
#include <string_view>

#include "common/settings.hpp"

namespace hindsight::structures {
namespace {

/// LevelDB raises any smaller write buffer to this, so values are padded to fill it.
constexpr std::size_t smallest_write_buffer = std::size_t{64} << 10U;

/// Nothing here outlives a power cut, and waiting for the disk would take most of a round.
class UnsyncedFile final : public leveldb::WritableFile {
 public:
  explicit UnsyncedFile(leveldb::WritableFile* file) : file_(file) {}

  leveldb::Status Append(const leveldb::Slice& bytes) override { return file_->Append(bytes); }
  leveldb::Status Close() override { return file_->Close(); }
  leveldb::Status Flush() override { return file_->Flush(); }
  leveldb::Status Sync() override { return file_->Flush(); }

 private:
  std::unique_ptr<leveldb::WritableFile> file_;
};

struct UnsyncedFiles final : leveldb::EnvWrapper {
  UnsyncedFiles() : EnvWrapper(leveldb::Env::Default()) {}

  leveldb::Status NewWritableFile(const std::string& name, leveldb::WritableFile** file) override {
    leveldb::Status status = target()->NewWritableFile(name, file);
    if (status.ok()) *file = new UnsyncedFile(*file);
    return status;
  }
};

/// Its log is the only place where LevelDB tells of these events.
class CountingLog final : public leveldb::Logger {
 public:
  explicit CountingLog(const Config& config)
      : flushes_(config.counter("flushes")), compactions_(config.counter("compactions")) {}

  void Logv(const char* format, std::va_list /*arguments*/) override {
    const std::string_view line = format;
    if (line.starts_with("Level-0 table") && line.ends_with("started")) flushes_.add();
    if (line.starts_with("Compacted ")) compactions_.add();
  }

 private:
  Counter flushes_;
  Counter compactions_;
};

class LevelDb {
 public:
  // An iterator reads a snapshot. The keys are text, and so not in the order of a scan.
  static constexpr Promises promises{.entries = Promise::atomic};

  explicit LevelDb(const Config& config)
      : config_(config),
        value_size_(smallest_write_buffer / read_capacity(config, 1)),
        log_(config) {
    leveldb::Options options;
    options.create_if_missing = options.error_if_exists = options.paranoid_checks = true;
    options.write_buffer_size = smallest_write_buffer;
    options.env = &files_;
    options.info_log = &log_;
    leveldb::DB* opened = nullptr;
    require(leveldb::DB::Open(options, config.folder(), &opened));
    db_.reset(opened);
  }

  void put(Key key, Value value) {
    std::string bytes(value_size_, '\0');
    std::memcpy(bytes.data(), &value, sizeof value);
    require(db_->Put({}, std::to_string(key), bytes));
  }

  void erase(Key key) { require(db_->Delete({}, std::to_string(key))); }

  std::optional<Value> get(Key key) {
    std::string bytes;
    const leveldb::Status status = db_->Get({}, std::to_string(key), &bytes);
    if (status.IsNotFound()) return std::nullopt;
    require(status);
    return value_in(bytes);
  }

  std::vector<std::pair<Key, Value>> entries() {
    std::vector<std::pair<Key, Value>> all;
    const std::unique_ptr<leveldb::Iterator> row(db_->NewIterator({}));
    for (row->SeekToFirst(); row->Valid(); row->Next())
      all.emplace_back(std::stoll(row->key().ToString()), value_in(row->value()));
    require(row->status());
    return all;
  }

 private:
  [[nodiscard]] Value value_in(const leveldb::Slice& bytes) const {
    if (bytes.size() != value_size_) throw std::length_error("a value came back with another size");
    Value value = 0;
    std::memcpy(&value, bytes.data(), sizeof value);
    return value;
  }

  /// A full disk is no finding.
  void require(const leveldb::Status& status) const {
    if (status.IsIOError()) config_.refuse(status.ToString());
    if (!status.ok()) throw std::runtime_error(status.ToString());
  }

  Config config_;
  std::size_t value_size_;
  UnsyncedFiles files_;
  CountingLog log_;
  std::unique_ptr<leveldb::DB> db_;  // last, since it uses the others until it is closed
};

}  // namespace

HINDSIGHT_MAP(LevelDb, "library/leveldb",
              "LevelDB. Precompiled: only real threads interleave its atomics");

}  // namespace hindsight::structures
