/* Read first by every file of an instrumented build. Not public.
 *
 * The hooks are ThreadSanitizer's, and libraries that notice it change their memory orders or call
 * its runtime. So this hides it from __has_feature, in the compilers that have that.
 *
 * The built-in macro cannot be both replaced and used. __has_extension answers for every feature
 * too, and going through a macro lets this one's name be replaced on the way. */
#if defined(__has_feature) && defined(__has_extension) && !defined(thread_sanitizer)
#undef __has_feature
#define __has_feature(name) __has_extension(name)
#define thread_sanitizer hindsight_hidden_feature
#endif
