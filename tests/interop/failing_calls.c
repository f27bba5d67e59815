/* Preloaded, it makes the call that FAILING_CALL names fail with FAILING_ERRNO on regular files
   that are open for writing, as a network file system would. The first FAILING_AFTER such calls
   succeed. A write with the error number 0 kills the process instead. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static int fails(const char *call, int descriptor) {
    static int calls;
    const char *after = getenv("FAILING_AFTER");
    struct stat status;
    return strcmp(call, getenv("FAILING_CALL")) == 0 && fstat(descriptor, &status) == 0 &&
           S_ISREG(status.st_mode) && (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY &&
           calls++ >= (after ? atoi(after) : 0);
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

ssize_t write(int descriptor, const void *bytes, size_t length) {
    if (!fails("write", descriptor)) {
        return syscall(SYS_write, descriptor, bytes, length);
    }
    /* A fault strikes between pages. */
    syscall(SYS_write, descriptor, bytes, length / 2 / 4096 * 4096);
    if (atoi(getenv("FAILING_ERRNO")) == 0) {
        raise(SIGKILL);
    }
    return failure();
}

int fsync(int descriptor) {
    return fails("fsync", descriptor) ? failure() : syscall(SYS_fsync, descriptor);
}

int fchmod(int descriptor, mode_t mode) {
    return fails("fchmod", descriptor) ? failure() : syscall(SYS_fchmod, descriptor, mode);
}
