// std::exception_ptr for a plug-in that uses Clang's libc++.
//
// The worker has loaded libstdc++ already, so that is what throws and catches the plug-in's
// exceptions too. These functions of libc++abi have no twin there, and would take such an exception
// for one of their own. In both libraries an exception_ptr is just the address of what was thrown.
#include <cstring>
#include <exception>

#ifdef __GLIBCXX__
namespace {

static_assert(sizeof(std::exception_ptr) == sizeof(void*));

/// Takes over one reference to the exception.
std::exception_ptr adopt(void* thrown) {
  std::exception_ptr pointer;
  std::memcpy(static_cast<void*>(&pointer), &thrown, sizeof thrown);
  return pointer;
}

/// Hands one to the caller.
void* disown(std::exception_ptr& pointer) {
  void* thrown = nullptr;
  std::memcpy(&thrown, static_cast<void*>(&pointer), sizeof thrown);
  std::memset(static_cast<void*>(&pointer), 0, sizeof thrown);
  return thrown;
}

std::exception_ptr share(void* thrown) {
  std::exception_ptr borrowed = adopt(thrown);
  std::exception_ptr copy = borrowed;
  disown(borrowed);
  return copy;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
#pragma GCC visibility push(default)
extern "C" {

void __cxa_increment_exception_refcount(void* thrown) noexcept {
  std::exception_ptr reference = share(thrown);
  disown(reference);
}

void __cxa_decrement_exception_refcount(void* thrown) noexcept {
  adopt(thrown);
}

void* __cxa_current_primary_exception() noexcept {
  std::exception_ptr current = std::current_exception();
  return disown(current);
}

void __cxa_rethrow_primary_exception(void* thrown) {
  if (thrown != nullptr) std::rethrow_exception(share(thrown));
}

}  // extern "C"
#pragma GCC visibility pop
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
#endif
