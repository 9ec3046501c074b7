/* The Makefile tries a compiler on this file before it builds. */
#if defined __clang__ ? __clang_major__ < 22 : __GNUC__ < 16
#error deltaf needs GCC 16 or clang 22
#endif
