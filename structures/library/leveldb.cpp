// LevelDB, on real files and with its own compaction thread.
#include <leveldb/db.h>
#include <leveldb/env.h>
#include <leveldb/write_batch.h>

#include <cstring>
#include <hindsight/adapter.hpp>
#include <memory>
#include <stdexcept>
#include <string_view>

#include "common/scans.hpp"
#include "common/settings.hpp"
#include "library/any_key.hpp"

namespace hindsight::structures {
namespace {

/// LevelDB raises any smaller write buffer to this, so values are padded to fill it.
constexpr std::size_t smallest_write_buffer = std::size_t{64} << 10U;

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
  static constexpr Limits limits = any_key;
  // An iterator reads a snapshot.
  static constexpr Promises promises{.scan = Promise::atomic,
                                     .entries = Promise::atomic,
                                     .write_batch = Promise::atomic,
                                     .snapshot = Promise::atomic,
                                     .reopen = Promise::alone};

  /// The store as it is, or as it was when a snapshot was taken.
  class View {
   public:
    View(const LevelDb& store, const leveldb::Snapshot* snapshot)
        : store_(&store), snapshot_(snapshot, Release{store.db_.get()}) {}

    [[nodiscard]] std::optional<Value> get(Key key) const {
      std::string bytes;
      const leveldb::Status status = store_->db_->Get(options(), to_bytes(key), &bytes);
      if (status.IsNotFound()) return std::nullopt;
      store_->require(status);
      return store_->value_in(bytes);
    }

    /// With no `to`, it goes on to the end.
    [[nodiscard]] Entries scan(Key from, std::optional<Key> to) const {
      Entries found;
      const std::unique_ptr<leveldb::Iterator> row(store_->db_->NewIterator(options()));
      for (row->Seek(to_bytes(from)); row->Valid(); row->Next()) {
        const Key key = from_bytes({row->key().data(), row->key().size()});
        if (to && key >= *to) break;
        found.emplace_back(key, store_->value_in(row->value()));
      }
      store_->require(row->status());
      return found;
    }

   private:
    struct Release {
      leveldb::DB* db;
      void operator()(const leveldb::Snapshot* snapshot) const { db->ReleaseSnapshot(snapshot); }
    };

    [[nodiscard]] leveldb::ReadOptions options() const {
      leveldb::ReadOptions reading;
      reading.snapshot = snapshot_.get();
      return reading;
    }

    const LevelDb* store_;
    std::unique_ptr<const leveldb::Snapshot, Release> snapshot_;
  };

  explicit LevelDb(const Config& config)
      : config_(config),
        value_size_(smallest_write_buffer / read_capacity(config, 1)),
        log_(config) {
    reopen();
  }

  void reopen() {
    leveldb::Options options;
    options.create_if_missing = options.error_if_exists = db_ == nullptr;
    options.paranoid_checks = true;
    options.write_buffer_size = smallest_write_buffer;
    options.info_log = &log_;
    db_.reset();
    leveldb::DB* opened = nullptr;
    require(leveldb::DB::Open(options, config_.folder(), &opened));
    db_.reset(opened);
  }

  void put(Key key, Value value) { require(db_->Put({}, to_bytes(key), padded(value))); }
  void erase(Key key) { require(db_->Delete({}, to_bytes(key))); }
  [[nodiscard]] std::optional<Value> get(Key key) const { return View(*this, nullptr).get(key); }
  [[nodiscard]] Entries scan(Key from, Key to) const { return View(*this, nullptr).scan(from, to); }
  [[nodiscard]] Entries entries() const {
    return View(*this, nullptr).scan(limits.lowest_key, std::nullopt);
  }
  [[nodiscard]] View snapshot() const { return {*this, db_->GetSnapshot()}; }

  void write_batch(const std::vector<Write>& writes) {
    leveldb::WriteBatch batch;
    for (const auto& [key, value] : writes)
      value ? batch.Put(to_bytes(key), padded(*value)) : batch.Delete(to_bytes(key));
    require(db_->Write({}, &batch));
  }

 private:
  [[nodiscard]] std::string padded(Value value) const {
    std::string bytes(value_size_, '\0');
    std::memcpy(bytes.data(), &value, sizeof value);
    return bytes;
  }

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
  CountingLog log_;
  std::unique_ptr<leveldb::DB> db_;  // last, since it uses the others until it is closed
};

}  // namespace

HINDSIGHT_MAP(LevelDb, "library/leveldb",
              "LevelDB. Precompiled: only real threads interleave its atomics");

}  // namespace hindsight::structures
