// The functions of <string.h>. Compilers do not instrument calls to them, so they are no steps, but
// the detectors see them. A function that stops early is taken to read only as far as it must.
#include <algorithm>
#include <cctype>
#include <cstring>
#include <functional>

#include "harness/controlled/hooks/interpose.hpp"
#include "harness/controlled/process/libraries.hpp"

namespace hindsight {
namespace {

constexpr std::size_t unbounded = ~std::size_t{0};

/// One call. Converts to false unless the structure made it, under control.
class StringCall {
 public:
  explicit StringCall(const void* caller) : caller_(caller) {}
  explicit operator bool() const {
    return controlled_task != nullptr && !own_code.worker.holds(caller_);
  }

  void reads(const void* bytes, std::size_t size) const { check(EventKind::read, bytes, size); }
  void writes(const void* bytes, std::size_t size) const { check(EventKind::write, bytes, size); }

  void copies(const void* to, const void* from, std::size_t size) const {
    reads(from, size);
    writes(to, size);
  }

  /// Up to its terminator, or `most` bytes. Returns its length.
  std::size_t reads_text(const char* text, std::size_t most = unbounded) const {
    // NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): it takes a null result for the text
    const std::size_t length = most == unbounded ? std::strlen(text) : strnlen(text, most);
    reads(text, std::min(length + 1, most));
    return length;
  }

  /// Up to the byte that was found, or all of the text if that is null.
  void searches_text(const char* text, const char* found) const {
    found != nullptr ? reads(text, static_cast<std::size_t>(found - text) + 1)
                     : static_cast<void>(reads_text(text));
  }

  /// Up to the first pair of bytes for which `goes_on` is false.
  template <class GoesOn>
  void compares(const void* a, const void* b, std::size_t most, GoesOn goes_on) const {
    const auto* left = static_cast<const unsigned char*>(a);
    const auto* right = static_cast<const unsigned char*>(b);
    std::size_t size = 0;
    while (size < most && goes_on(left[size], right[size])) ++size;
    size = std::min(size + 1, most);
    reads(a, size);
    reads(b, size);
  }

  void appends(char* to, const char* from, std::size_t most) const {
    const std::size_t start = reads_text(to);
    writes(to + start, reads_text(from, most) + 1);
  }

 private:
  void check(EventKind kind, const void* bytes, std::size_t size) const {
    if (size > 0)
      runtime.monitor.library_access(*controlled_task, event_at(kind, caller_, bytes, size));
  }

  const void* caller_;
};

bool is_same_letter(unsigned char a, unsigned char b) {
  return a == b && a != 0;
}

bool is_same_letter_in_any_case(unsigned char a, unsigned char b) {
  return std::tolower(a) == std::tolower(b) && a != 0;
}

std::size_t bytes_through(const void* bytes, const void* found, std::size_t otherwise) {
  if (found == nullptr) return otherwise;
  return static_cast<std::size_t>(static_cast<const char*>(found) -
                                  static_cast<const char*>(bytes)) +
         1;
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

#define HINDSIGHT_LIST(...) __VA_ARGS__

/// `accesses` is a statement about `call`, which runs before the function does.
#define HINDSIGHT_STRING(Result, name, parameters, arguments, accesses) \
  HINDSIGHT_HOOK(Result, name, HINDSIGHT_LIST parameters) {             \
    if (const StringCall call{HINDSIGHT_CALLER}) accesses;              \
    return HINDSIGHT_REAL(name) arguments;                              \
  }
/// With the twin that _FORTIFY_SOURCE calls, which also takes the room that its target has.
#define HINDSIGHT_WRITING(Result, name, parameters, arguments, accesses)                  \
  HINDSIGHT_STRING(Result, name, parameters, arguments, accesses)                         \
  HINDSIGHT_STRING(Result, __##name##_chk, (HINDSIGHT_LIST parameters, std::size_t room), \
                   (HINDSIGHT_LIST arguments, room), accesses)
/// For a function that only reads, so that `accesses` can run after it and use its `result`.
#define HINDSIGHT_SEARCHING(Result, name, parameters, arguments, accesses) \
  HINDSIGHT_HOOK(Result, name, HINDSIGHT_LIST parameters) {                \
    Result const result = HINDSIGHT_REAL(name) arguments;                  \
    if (const StringCall call{HINDSIGHT_CALLER}) accesses;                 \
    return result;                                                         \
  }

#define HINDSIGHT_COPYING(name, unit)                                                              \
  HINDSIGHT_WRITING(void*, name, (void* to, const void* from, std::size_t size), (to, from, size), \
                    call.copies(to, from, size* unit))
HINDSIGHT_COPYING(memcpy, 1)
HINDSIGHT_COPYING(memmove, 1)
HINDSIGHT_COPYING(mempcpy, 1)
HINDSIGHT_COPYING(wmemcpy, sizeof(wchar_t))
HINDSIGHT_COPYING(wmemmove, sizeof(wchar_t))
HINDSIGHT_STRING(void, bcopy, (const void* from, void* to, std::size_t size), (from, to, size),
                 call.copies(to, from, size))
HINDSIGHT_STRING(void*, memccpy, (void* to, const void* from, int last, std::size_t size),
                 (to, from, last, size),
                 call.copies(to, from, bytes_through(from, std::memchr(from, last, size), size)))

HINDSIGHT_WRITING(void*, memset, (void* to, int byte, std::size_t size), (to, byte, size),
                  call.writes(to, size))
HINDSIGHT_WRITING(void*, wmemset, (void* to, wchar_t letter, std::size_t size), (to, letter, size),
                  call.writes(to, size * sizeof letter))
HINDSIGHT_WRITING(void, explicit_bzero, (void* to, std::size_t size), (to, size),
                  call.writes(to, size))
HINDSIGHT_STRING(void, bzero, (void* to, std::size_t size), (to, size), call.writes(to, size))

#define HINDSIGHT_COPYING_TEXT(whole, bounded)                                      \
  HINDSIGHT_WRITING(char*, whole, (char* to, const char* from), (to, from),         \
                    call.writes(to, call.reads_text(from) + 1))                     \
  HINDSIGHT_WRITING(char*, bounded, (char* to, const char* from, std::size_t size), \
                    (to, from, size), (call.reads_text(from, size), call.writes(to, size)))
HINDSIGHT_COPYING_TEXT(strcpy, strncpy)
HINDSIGHT_COPYING_TEXT(stpcpy, stpncpy)
HINDSIGHT_WRITING(char*, strcat, (char* to, const char* from), (to, from),
                  call.appends(to, from, unbounded))
HINDSIGHT_WRITING(char*, strncat, (char* to, const char* from, std::size_t most), (to, from, most),
                  call.appends(to, from, most))

#define HINDSIGHT_COMPARING(name, unit, goes_on)                                              \
  HINDSIGHT_STRING(int, name, (const void* a, const void* b, std::size_t most), (a, b, most), \
                   call.compares(a, b, most* unit, goes_on))
HINDSIGHT_COMPARING(memcmp, 1, std::equal_to())
HINDSIGHT_COMPARING(bcmp, 1, std::equal_to())
HINDSIGHT_COMPARING(__memcmpeq, 1, std::equal_to())
HINDSIGHT_COMPARING(wmemcmp, sizeof(wchar_t), std::equal_to())
HINDSIGHT_COMPARING(strncmp, 1, is_same_letter)
HINDSIGHT_COMPARING(strncasecmp, 1, is_same_letter_in_any_case)
HINDSIGHT_STRING(int, strcmp, (const char* a, const char* b), (a, b),
                 call.compares(a, b, unbounded, is_same_letter))
HINDSIGHT_STRING(int, strcasecmp, (const char* a, const char* b), (a, b),
                 call.compares(a, b, unbounded, is_same_letter_in_any_case))

HINDSIGHT_SEARCHING(std::size_t, strlen, (const char* text), (text), call.reads(text, result + 1))
HINDSIGHT_SEARCHING(std::size_t, strnlen, (const char* text, std::size_t most), (text, most),
                    call.reads(text, std::min(result + 1, most)))
HINDSIGHT_SEARCHING(std::size_t, wcslen, (const wchar_t* text), (text),
                    call.reads(text, (result + 1) * sizeof(wchar_t)))
HINDSIGHT_SEARCHING(const void*, memchr, (const void* bytes, int byte, std::size_t size),
                    (bytes, byte, size), call.reads(bytes, bytes_through(bytes, result, size)))
HINDSIGHT_SEARCHING(const void*, rawmemchr, (const void* bytes, int byte), (bytes, byte),
                    call.reads(bytes, bytes_through(bytes, result, 0)))
HINDSIGHT_SEARCHING(const char*, memrchr, (const char* bytes, int byte, std::size_t size),
                    (bytes, byte, size),
                    call.reads(result != nullptr ? result : bytes,
                               size + 1 - bytes_through(bytes, result, 1)))
HINDSIGHT_SEARCHING(const void*, memmem,
                    (const void* bytes, std::size_t size, const void* part, std::size_t part_size),
                    (bytes, size, part, part_size),
                    (call.reads(bytes, bytes_through(bytes, result, size)),
                     call.reads(part, part_size)))
HINDSIGHT_SEARCHING(const char*, strchr, (const char* text, int letter), (text, letter),
                    call.searches_text(text, result))
HINDSIGHT_SEARCHING(const char*, strchrnul, (const char* text, int letter), (text, letter),
                    call.searches_text(text, result))
HINDSIGHT_STRING(const char*, strrchr, (const char* text, int letter), (text, letter),
                 call.reads_text(text))

#define HINDSIGHT_SEARCHING_FOR_TEXT(Result, name, found)                                   \
  HINDSIGHT_SEARCHING(Result, name, (const char* text, const char* wanted), (text, wanted), \
                      (call.searches_text(text, found), call.reads_text(wanted)))
HINDSIGHT_SEARCHING_FOR_TEXT(const char*, strstr, result)
HINDSIGHT_SEARCHING_FOR_TEXT(const char*, strcasestr, result)
HINDSIGHT_SEARCHING_FOR_TEXT(const char*, strpbrk, result)
HINDSIGHT_SEARCHING_FOR_TEXT(std::size_t, strspn, text + result)
HINDSIGHT_SEARCHING_FOR_TEXT(std::size_t, strcspn, text + result)

// For <hindsight/detail/visible_copies.h>. `from` is 0 for a memset.
HINDSIGHT_HOOK(int, __hindsight_copy, const void* to, const void* from, std::size_t size) {
  if (const StringCall call{HINDSIGHT_CALLER})
    from != nullptr ? call.copies(to, from, size) : call.writes(to, size);
  return 0;
}

// Its stand-ins for the built-ins, where GCC did not inline them.
HINDSIGHT_HOOK(void*, __hindsight_memmove, void* to, const void* from, std::size_t size) {
  if (const StringCall call{HINDSIGHT_CALLER}) call.copies(to, from, size);
  return std::memmove(to, from, size);
}

[[gnu::visibility("default"), gnu::alias("__hindsight_memmove")]] void* hook_hindsight_memcpy(
    void* to, const void* from, std::size_t size) asm("__hindsight_memcpy");

HINDSIGHT_HOOK(void*, __hindsight_memset, void* to, int byte, std::size_t size) {
  if (const StringCall call{HINDSIGHT_CALLER}) call.writes(to, size);
  return std::memset(to, byte, size);
}

// NOLINTEND(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace hindsight
