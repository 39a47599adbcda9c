/* The types of ARPACK's C interface. Its integers have 32 bits. */
#ifndef RITZPACK_ARPACKDEF_H
#define RITZPACK_ARPACKDEF_H

#define INTERFACE64 0
#define a_int int
#define a_uint unsigned int
#define a_fcomplex float _Complex
#define a_dcomplex double _Complex

#ifndef __cplusplus
#include <complex.h>
#endif

/* C11 has these two, and C99 and C++ do not. */
#ifndef CMPLXF
#define CMPLXF(real, imag) ((float)(real) + __extension__ 1.0iF * (float)(imag))
#endif
#ifndef CMPLX
#define CMPLX(real, imag) ((double)(real) + __extension__ 1.0iF * (double)(imag))
#endif

#endif
