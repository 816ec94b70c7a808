// Go's runtime takes its random numbers from ProcessPrng, which every Windows 10 has and Debian 12's wine 8.0 lacks.
// check-platforms gives such a wine this library. It is no part of a wheel.
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, (ULONG)size); }
