// A store on files, with a thread of its own, for the tests of checkpoints. Writes go to a journal.
// The thread rewrites each full one as a table, which is mapped, and deletes the old files. Reads
// come from the files alone, so a file that is put back wrongly gives a wrong result.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <condition_variable>
#include <cstdio>
#include <filesystem>
#include <hindsight/adapter.hpp>
#include <map>
#include <mutex>
#include <span>
#include <thread>

#include "extended_set.hpp"

namespace hindsight::testing {
namespace {

class Journal {
 public:
  static constexpr Limits limits{.max_keys = 64};
  static constexpr Promises promises{.reopen = Promise::alone};

  /// With `--set flaw=1`, a write is lost if it comes while the third table is being made.
  explicit Journal(const Config& config)
      : folder_(config.folder()), is_flawed_(config.integer("flaw", 0) == 1) {
    require(std::filesystem::is_empty(folder_), "the folder starts empty");
    config.counter("instances").add();
    open();
  }
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal() { close(); }

  void reopen() {
    close();
    open();
  }

  void put(Key key, Value value) {
    const std::lock_guard lock(mutex_);
    const Entry entry{key, value};
    require(std::fwrite(&entry, sizeof entry, 1, journal_) == 1 && std::fflush(journal_) == 0 &&
                fsync(fileno(journal_)) == 0,
            "the journal takes a write");
    if (++unmerged_ >= journal_length) changed_.notify_one();
  }

  std::optional<Value> get(Key key) {
    const std::lock_guard lock(mutex_);
    const std::map<Key, Value> all = read_all();
    return all.contains(key) ? std::optional(all.at(key)) : std::nullopt;
  }

  std::string validate() {
    const std::lock_guard lock(mutex_);
    const auto files = std::distance(std::filesystem::directory_iterator(folder_), {});
    return files == (tables_ == 0 ? 1 : 2) ? "" : "there is a stray file";
  }

 private:
  struct Entry {
    Key key;
    Value value;
  };

  static constexpr int journal_length = 40;

  [[nodiscard]] std::string path(const char* name) const {
    return folder_ + "/" + name + std::to_string(tables_);
  }

  void open_files() {
    journal_ = std::fopen(path("journal").c_str(), "a+");
    require(journal_ != nullptr, "the journal opens");
    if (tables_ == 0) return;
    const int file = ::open(path("table").c_str(), O_RDONLY);
    const std::size_t bytes = std::filesystem::file_size(path("table"));
    void* const pages = mmap(nullptr, bytes, PROT_READ, MAP_SHARED, file, 0);
    require(pages != MAP_FAILED && ::close(file) == 0, "the table opens");
    table_ = {static_cast<Entry*>(pages), bytes / sizeof(Entry)};
  }

  void close_files() {
    std::fclose(journal_);
    if (tables_ > 0) munmap(table_.data(), table_.size_bytes());
  }

  void open() {
    open_files();
    is_closing_ = false;
    merger_ = std::thread([this] { merge_until_closed(); });
  }

  void close() {
    {
      const std::lock_guard lock(mutex_);
      is_closing_ = true;
    }
    changed_.notify_one();
    merger_.join();
    close_files();
  }

  [[nodiscard]] std::map<Key, Value> read_all() {
    std::map<Key, Value> all;
    for (const Entry& entry : table_) all[entry.key] = entry.value;
    const ssize_t got = pread(fileno(journal_), buffer_.data(), buffer_.size() * sizeof(Entry), 0);
    require(got >= 0, "the journal can be read");
    for (const Entry& entry :
         std::span(buffer_).first(static_cast<std::size_t>(got) / sizeof(Entry)))
      all[entry.key] = entry.value;
    return all;
  }

  void merge_until_closed() {
    for (std::unique_lock lock(mutex_);;) {
      changed_.wait(lock, [this] { return is_closing_ || unmerged_ >= journal_length; });
      if (is_closing_) return;
      const std::map<Key, Value> all = read_all();
      if (is_flawed_ && tables_ == 2) {
        lock.unlock();
        lock.lock();
      }
      close_files();
      std::filesystem::remove(path("journal"));
      std::filesystem::remove(path("table"));
      ++tables_;
      write_table(all);
      open_files();
      unmerged_ = 0;
    }
  }

  void write_table(const std::map<Key, Value>& all) const {
    std::FILE* const file = std::fopen(path("new").c_str(), "w");
    for (const auto& [key, value] : all) {
      const Entry entry{key, value};
      std::fwrite(&entry, sizeof entry, 1, file);
    }
    require(std::fclose(file) == 0, "the table is written");
    std::filesystem::rename(path("new"), path("table"));
  }

  std::string folder_;
  bool is_flawed_;
  std::mutex mutex_;  // guards the rest
  std::condition_variable changed_;
  std::FILE* journal_ = nullptr;
  std::span<Entry> table_;
  // So large that a checkpoint watches its pages, and only the kernel writes to them.
  std::vector<Entry> buffer_ = std::vector<Entry>(std::size_t{1} << 14U);
  int tables_ = 0;
  int unmerged_ = 0;
  bool is_closing_ = false;
  std::thread merger_;
};

}  // namespace

HINDSIGHT_MAP(Journal, "journal");

}  // namespace hindsight::testing
