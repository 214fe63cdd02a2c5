/* Read first by every file of an instrumented build. Not public.
 *
 * GCC turns a memcpy, memmove or memset of a known or bounded size into plain instructions, and
 * does so after it has put in the hooks. So each tells the detectors of itself first. -fno-builtin
 * alone would miss the C++ library's __builtin_memcpy, and would take the hooks from a copy of one
 * word.
 *
 * The stand-ins are not always_inline, which is an error in a caller with a target attribute.
 * A call that is not inlined goes to the worker's function of the same name. */

/* The fortified functions would be a second definition of these, even if a source file asks. */
#undef _FORTIFY_SOURCE

#if defined(__GNUC__) && !defined(__clang__) && !defined(__ASSEMBLER__)
#pragma GCC system_header
#define _BITS_STRING_FORTIFIED_H 1
#define __STRINGS_FORTIFIED 1

#ifdef __cplusplus
extern "C" {
#define __HINDSIGHT_NOTHROW throw()
#else
#define __HINDSIGHT_NOTHROW
#endif
#define __HINDSIGHT_INLINE \
  extern __inline__ __attribute__((__gnu_inline__, __artificial__, __visibility__("default")))

/* A constexpr function may name a built-in, so it must be able to name what stands in for one. */
#if __cplusplus >= 201402L
#define __HINDSIGHT_CONSTEXPR constexpr
#define __HINDSIGHT_AT_RUN_TIME !__builtin_is_constant_evaluated()
#else
#define __HINDSIGHT_CONSTEXPR
#define __HINDSIGHT_AT_RUN_TIME 1
#endif

/* Pure, and given numbers for addresses, so that the code around it is optimised as without it. */
int __hindsight_copy(__UINTPTR_TYPE__ __to, __UINTPTR_TYPE__ __from,
                     __SIZE_TYPE__ __size) __HINDSIGHT_NOTHROW __attribute__((__pure__, __leaf__));

/* Its only callers are the functions below, whose target is its own. */
__HINDSIGHT_INLINE __attribute__((__always_inline__)) void __hindsight_show(
    void* __to, const void* __from, __SIZE_TYPE__ __size) __HINDSIGHT_NOTHROW {
  const int __used = __hindsight_copy((__UINTPTR_TYPE__)__to, (__UINTPTR_TYPE__)__from, __size);
  __asm__ __volatile__("" : : "r"(__used));
}

/* A copy of one word becomes an ordinary read and write early enough to get their hooks. */
#define __HINDSIGHT_IS_WORD(size) \
  (__builtin_constant_p(size) && (size) <= 8 && ((size) & ((size)-1)) == 0)

#define __HINDSIGHT_WRAP(name, Second, is_hidden, from)                               \
  __HINDSIGHT_INLINE __HINDSIGHT_CONSTEXPR void* __hindsight_##name(                  \
      void* __to, Second __second, __SIZE_TYPE__ __size) __HINDSIGHT_NOTHROW {        \
    if (__HINDSIGHT_AT_RUN_TIME && (is_hidden)) __hindsight_show(__to, from, __size); \
    return __builtin_##name(__to, __second, __size);                                  \
  }                                                                                   \
  __HINDSIGHT_INLINE void* name(void* __to, Second __second, __SIZE_TYPE__ __size)    \
      __HINDSIGHT_NOTHROW {                                                           \
    return __hindsight_##name(__to, __second, __size);                                \
  }
__HINDSIGHT_WRAP(memcpy, const void*, !__HINDSIGHT_IS_WORD(__size), __second)
__HINDSIGHT_WRAP(memmove, const void*, !__HINDSIGHT_IS_WORD(__size), __second)
__HINDSIGHT_WRAP(memset, int, 1, 0)

#define __builtin_memcpy(...) __hindsight_memcpy(__VA_ARGS__)
#define __builtin_memmove(...) __hindsight_memmove(__VA_ARGS__)
#define __builtin_memset(...) __hindsight_memset(__VA_ARGS__)

#ifdef __cplusplus
}
#endif
#endif
