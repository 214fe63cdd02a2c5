// What code that is written for ThreadSanitizer says about itself.
#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)

HINDSIGHT_HOOK(void, __tsan_acquire, void* object) {
  order_by(object, Edge::acquire);
}

HINDSIGHT_HOOK(void, __tsan_release, void* object) {
  order_by(object, Edge::release);
}

HINDSIGHT_HOOK(void, AnnotateHappensAfter, const char* /*file*/, int /*line*/, void* object) {
  hook___tsan_acquire(object);
}

HINDSIGHT_HOOK(void, AnnotateHappensBefore, const char* /*file*/, int /*line*/, void* object) {
  hook___tsan_release(object);
}

// What a compiler or an annotated library may call, and we have no use for.
#define HINDSIGHT_IGNORE(name) \
  HINDSIGHT_HOOK(void, name) {}
HINDSIGHT_IGNORE(__tsan_func_entry)
HINDSIGHT_IGNORE(__tsan_func_exit)
HINDSIGHT_IGNORE(__tsan_ignore_thread_begin)
HINDSIGHT_IGNORE(__tsan_ignore_thread_end)
HINDSIGHT_IGNORE(__tsan_mutex_create)
HINDSIGHT_IGNORE(__tsan_mutex_destroy)
HINDSIGHT_IGNORE(__tsan_mutex_pre_lock)
HINDSIGHT_IGNORE(__tsan_mutex_post_lock)
HINDSIGHT_IGNORE(__tsan_mutex_pre_unlock)
HINDSIGHT_IGNORE(__tsan_mutex_post_unlock)
HINDSIGHT_IGNORE(__tsan_mutex_pre_signal)
HINDSIGHT_IGNORE(__tsan_mutex_post_signal)
HINDSIGHT_IGNORE(__tsan_mutex_pre_divert)
HINDSIGHT_IGNORE(__tsan_mutex_post_divert)
HINDSIGHT_IGNORE(AnnotateIgnoreReadsBegin)
HINDSIGHT_IGNORE(AnnotateIgnoreReadsEnd)
HINDSIGHT_IGNORE(AnnotateIgnoreWritesBegin)
HINDSIGHT_IGNORE(AnnotateIgnoreWritesEnd)
HINDSIGHT_IGNORE(AnnotateNewMemory)
HINDSIGHT_IGNORE(AnnotateBenignRaceSized)
HINDSIGHT_IGNORE(AnnotateRWLockCreate)
HINDSIGHT_IGNORE(AnnotateRWLockDestroy)
HINDSIGHT_IGNORE(AnnotateRWLockAcquired)
HINDSIGHT_IGNORE(AnnotateRWLockReleased)

// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace hindsight
