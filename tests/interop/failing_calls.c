/* Preloaded, it makes the call that FAILING_CALL names fail with FAILING_ERRNO on regular files
   that are open for writing, as a network file system would. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static int fails(const char *call, int descriptor) {
    struct stat status;
    return strcmp(call, getenv("FAILING_CALL")) == 0 && fstat(descriptor, &status) == 0 &&
           S_ISREG(status.st_mode) && (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY;
}

static int failure(void) {
    errno = atoi(getenv("FAILING_ERRNO"));
    return -1;
}

int close(int descriptor) {
    int is_failing = fails("close", descriptor);
    int result = syscall(SYS_close, descriptor);
    return is_failing ? failure() : result;
}

int fsync(int descriptor) {
    return fails("fsync", descriptor) ? failure() : syscall(SYS_fsync, descriptor);
}

int fchmod(int descriptor, mode_t mode) {
    return fails("fchmod", descriptor) ? failure() : syscall(SYS_fchmod, descriptor, mode);
}
