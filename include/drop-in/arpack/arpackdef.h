/* The integers of ARPACK's C interface. They have 32 bits. */
#ifndef RITZPACK_ARPACKDEF_H
#define RITZPACK_ARPACKDEF_H

#define INTERFACE64 0
#define a_int int
#define a_uint unsigned int

#endif
