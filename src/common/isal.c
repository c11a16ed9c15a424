/*
 * isal.c - loading ISA-L only when it is needed
 *
 * Loading it at the start would add a fifth to the run time on a small file. The commands link
 * these stand-ins for the calls that liblzd makes, and the first that needs the real one loads it.
 * A checksum needs it only once zlib's slower one has taken about as long as the loading will.
 */
#include "message.h"

#include <dlfcn.h>
#include <isa-l/crc.h>
#include <isa-l/erasure_code.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { WORTH_LOADING = 512 << 10, CANNOT_RUN = 127 };

static struct {
    __typeof__(crc32_gzip_refl) *crc32_gzip_refl;
    __typeof__(gf_inv) *gf_inv;
    __typeof__(gf_mul) *gf_mul;
    __typeof__(ec_init_tables) *ec_init_tables;
    __typeof__(ec_encode_data) *ec_encode_data;
    __typeof__(ec_encode_data_update) *ec_encode_data_update;
} real;

static bool is_loaded;

static bool find(void *library, const char *name, void *function_pointer) {
    void *address = dlsym(library, name);
    memcpy(function_pointer, (const void *)&address, sizeof address);
    return address;
}

#define FIND(name) find(library, #name, (void *)&real.name)

static void load(void) {
    void *library = dlopen(ISAL_SONAME, RTLD_NOW);
    is_loaded = library && FIND(crc32_gzip_refl) && FIND(gf_inv) && FIND(gf_mul) &&
                FIND(ec_init_tables) && FIND(ec_encode_data) && FIND(ec_encode_data_update);
}

static bool can_load(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    return pthread_once(&once, load) == 0 && is_loaded;
}

/* These calls have no way to fail, so this ends the process as the system's loader would have. */
static void require(void) {
    if (can_load())
        return;
    message(ISAL_SONAME, "cannot be loaded, and is needed to protect and heal archives");
    _exit(CANNOT_RUN);
}

uint32_t crc32_gzip_refl(uint32_t init_crc, const unsigned char *buf, uint64_t len) {
    static atomic_size_t checked;
    if (checked < WORTH_LOADING)
        atomic_fetch_add(&checked, (size_t)len);
    if (checked >= WORTH_LOADING && can_load())
        return real.crc32_gzip_refl(init_crc, buf, len);
    return len ? (uint32_t)crc32_z(init_crc, buf, (size_t)len) : init_crc;
}

unsigned char gf_inv(unsigned char a) {
    require();
    return real.gf_inv(a);
}

unsigned char gf_mul(unsigned char a, unsigned char b) {
    require();
    return real.gf_mul(a, b);
}

void ec_init_tables(int k, int rows, unsigned char *a, unsigned char *gftbls) {
    require();
    real.ec_init_tables(k, rows, a, gftbls);
}

void ec_encode_data(int len, int k, int rows, unsigned char *gftbls, unsigned char **data,
                    unsigned char **coding) {
    require();
    real.ec_encode_data(len, k, rows, gftbls, data, coding);
}

void ec_encode_data_update(int len, int k, int rows, int vec_i, unsigned char *g_tbls,
                           unsigned char *data, unsigned char **coding) {
    require();
    real.ec_encode_data_update(len, k, rows, vec_i, g_tbls, data, coding);
}
