#include "ritzpack.h"

const char *ritz_version() { return RITZ_VERSION; }
