// Lets CaDiCaL compile for WASI, which has no processes or signals. It uses them only for compressed files and for
// its own command line, and we use neither.

#define _WASI_EMULATED_SIGNAL
#define _WASI_EMULATED_PROCESS_CLOCKS
#define _WASI_EMULATED_GETPID
// The guard of <sys/wait.h>, which does not compile.
#define _SYS_WAIT_H

#include <stdio.h>
#include <sys/resource.h>

inline FILE *popen(const char *, const char *) { return nullptr; }
inline int pclose(FILE *) { return -1; }
inline int pipe(int *) { return -1; }
inline int fork() { return -1; }
inline int dup(int) { return -1; }
inline int dup2(int, int) { return -1; }
inline int execv(const char *, char *const *) { return -1; }
inline int waitpid(int, int *, int) { return -1; }
inline unsigned alarm(unsigned) { return 0; }

// It reports its time and memory only in statistics.
#define getrusage(who, usage) (-1)
#define ru_maxrss ru_utime.tv_sec
