#include "bench/support/processes.h"

#include "base/clock.h"

#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

pid_t process_start(const char *command) {
    pid_t pid = fork();
    EXPECT(pid >= 0, "cannot fork");
    if (pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        execl("/bin/sh", "sh", "-c", test_format("PATH=$PATH:/usr/sbin; exec %s", command), NULL);
        _exit(127);
    }
    return pid;
}

double process_cpu_seconds(pid_t pid) {
    clockid_t clock;
    struct timespec used;
    EXPECT(clock_getcpuclockid(pid, &clock) == 0 && clock_gettime(clock, &used) == 0,
           "cannot read the clock of process %d", pid);
    return (double)used.tv_sec + (double)used.tv_nsec * 1e-9;
}

double process_peak_megabytes(pid_t pid) {
    const char *status = test_command("cat /proc/%d/status", pid).output;
    const char *line = strstr(status, "VmHWM:");
    EXPECT(line, "%.200s", status);
    return strtod(line + strlen("VmHWM:"), NULL) / 1024;
}

size_t fetch_cold(int socket, const char *target) {
    static char ignored[1 << 18];
    http_send_get(socket, target);
    Response head = http_receive(socket, false);
    EXPECT(head.status == 200 && strcmp(response_header(head, "X-Cache"), "MISS") == 0,
           "%s gave %s", target, head.headers);
    size_t size = strtoul(response_header(head, "Content-Length"), NULL, 10);
    for (size_t left = size; left > 0;) {
        ssize_t count = recv(socket, ignored, MIN(left, sizeof ignored), 0);
        EXPECT(count > 0, "the body of %s ended early", target);
        left -= (size_t)count;
    }
    return size;
}

ExportRun export_world(const char *world, const char *file, const char *flags, int threads) {
    const char *path = test_format("%s/%s", test_folder(), file);
    const char *log = test_write_text("export.log", "");
    double start = clock_seconds();
    pid_t pid = process_start(test_format("%s export %s -o %s %s --force --threads %d >%s 2>&1",
                                          reliefd_path(), world, path, flags, threads, log));
    int status = -1;
    struct rusage usage;
    wait4(pid, &status, 0, &usage);
    ExportRun run = {clock_seconds() - start, (double)usage.ru_maxrss / 1024};
    EXPECT(status == 0, "%s", test_command("cat %s", log).output);
    test_command("rm -r %s", path);
    return run;
}
