AC_PREREQ([2.69])
AC_INIT([lzd], [2.0.0])
AC_CONFIG_SRCDIR([lib/include/lzd/lzd.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall tar-ustar])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
# Libtool and automake would add the u flag, about which ar warns.
: "${ARFLAGS=cr}" "${AR_FLAGS=cr}"
AC_SUBST([ARFLAGS])
AM_PROG_AR
LT_INIT
AC_PROG_LN_S
PKG_PROG_PKG_CONFIG

AC_SEARCH_LIBS([pthread_create], [pthread], [], [AC_MSG_ERROR([POSIX threads are missing])])
AC_CHECK_HEADER([zlib.h], [], [AC_MSG_ERROR([zlib is missing (Debian: zlib1g-dev)])])
AC_CHECK_LIB([z], [crc32_z], [AC_SUBST([ZLIB_LIBS], [-lz])],
             [AC_MSG_ERROR([zlib 1.2.9 or later is missing (Debian: zlib1g-dev)])])
AC_CHECK_DECL([XXH3_64bits_digest], [],
              [AC_MSG_ERROR([xxHash 0.8.0 or later is missing (Debian: libxxhash-dev)])],
              [#include <xxhash.h>])

# Only the commands need these.
AC_CHECK_LIB([lzma], [lzma_lzip_decoder], [:],
             [AC_MSG_ERROR([liblzma 5.4 or later is missing (Debian: liblzma-dev)])])
AC_CHECK_LIB([zstd], [ZSTD_dParam_getBounds], [:],
             [AC_MSG_ERROR([libzstd 1.4 or later is missing (Debian: libzstd-dev)])])
AC_CHECK_LIB([bz2], [BZ2_bzDecompress], [:], [AC_MSG_ERROR([libbz2 is missing (Debian: libbz2-dev)])])
AC_CHECK_LIB([lz4], [LZ4F_decompress], [:], [AC_MSG_ERROR([liblz4 is missing (Debian: liblz4-dev)])])
AC_SUBST([FORMAT_LIBS], ['-llzma -lzstd -lbz2 -llz4'])
AC_CHECK_LIB([acl], [acl_extended_fd], [:], [AC_MSG_ERROR([libacl is missing (Debian: libacl1-dev)])])
AC_CHECK_LIB([attr], [attr_copy_fd], [:], [AC_MSG_ERROR([libattr is missing (Debian: libattr1-dev)])])
AC_SUBST([ATTRIBUTE_LIBS], ['-lacl -lattr'])

AC_ARG_WITH([isal], [AS_HELP_STRING([--without-isal],
            [do without ISA-L: checks and parity are then slower])])
AS_IF([test "$with_isal" != no], [
    AC_CHECK_HEADER([isa-l/erasure_code.h], [AC_CHECK_LIB([isal], [ec_encode_data], [
        AC_SUBST([ISAL_LIBS], [-lisal])
        AC_DEFINE([HAVE_ISAL], [1], [Define if ISA-L is there.])])])
    AS_IF([test -n "$ISAL_LIBS"], [], [test "$with_isal" = yes],
          [AC_MSG_ERROR([ISA-L is missing (Debian: libisal-dev)])],
          [AC_MSG_WARN([checks and parity are slower without ISA-L (Debian: libisal-dev)])])
])

# Debian has no static ISA-L: see lib/base/galois.c.
AS_IF([test -f "$($CC $LDFLAGS -print-file-name=libisal.a)"],
      [AC_SUBST([STATIC_ISAL_LIBS], [$ISAL_LIBS])],
      [AC_SUBST([ONLY_SHARED_ISAL], [-DLZD_ONLY_SHARED_ISAL])])

# Only the tests need these.
MISSING_TEST_PACKAGES=
PKG_CHECK_MODULES([CHECK], [check], [], [MISSING_TEST_PACKAGES="check"])
PKG_CHECK_MODULES([DIVSUFSORT], [libdivsufsort], [],
                  [MISSING_TEST_PACKAGES="$MISSING_TEST_PACKAGES libdivsufsort-dev"])
AC_SUBST([MISSING_TEST_PACKAGES])
AS_IF([test -n "$MISSING_TEST_PACKAGES"],
      [AC_MSG_WARN([make check needs these Debian packages: $MISSING_TEST_PACKAGES])])

AC_ARG_ENABLE([fuzzing], [AS_HELP_STRING([--enable-fuzzing],
              [build for make fuzz, with clang. This build ignores checksums and cannot be installed])])
AM_CONDITIONAL([FUZZING], [test "$enable_fuzzing" = yes])
AS_IF([test "$enable_fuzzing" = yes], [
    AC_DEFINE([FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION], [1], [Define to ignore checksums.])
    CFLAGS="$CFLAGS -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
    # Tracing comparisons halves the speed, and the seeds already hold every magic value.
    CFLAGS="$CFLAGS -fno-sanitize-coverage=trace-cmp"
    AC_LINK_IFELSE([AC_LANG_PROGRAM()], [],
        [AC_MSG_ERROR([--enable-fuzzing needs CC=clang (Debian: clang libclang-rt-dev)])])
])

AC_CONFIG_FILES([Makefile liblzd.pc:lib/liblzd.pc.in])
AC_OUTPUT
