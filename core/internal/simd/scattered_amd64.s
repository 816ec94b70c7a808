//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func prefetchAt(base unsafe.Pointer, size uintptr, indexes []uint32)
TEXT ·prefetchAt(SB), NOSPLIT, $0-40
	MOVQ base+0(FP), DI
	MOVQ size+8(FP), DX
	MOVQ indexes_base+16(FP), SI
	MOVQ indexes_len+24(FP), CX
	JMP  more

next:
	MOVL       (SI), AX
	IMULQ      DX, AX
	PREFETCHT1 (DI)(AX*1)
	ADDQ       $4, SI

more:
	DECQ CX
	JGE  next
	RET

// func prefetchRows(entries unsafe.Pointer, offsets []int64, rows []uint32)
TEXT ·prefetchRows(SB), NOSPLIT, $0-56
	MOVQ entries+0(FP), DI
	MOVQ offsets_base+8(FP), R8
	MOVQ offsets_len+16(FP), R9
	MOVQ rows_base+32(FP), SI
	MOVQ rows_len+40(FP), CX
	DECQ R9                     // the number of rows
	JMP  more

next:
	MOVL       (SI), AX
	ADDQ       $4, SI
	CMPQ       AX, R9
	JAE        more
	MOVQ       (R8)(AX*8), BX
	MOVQ       8(R8)(AX*8), DX
	PREFETCHT1 (DI)(BX*4)
	PREFETCHT1 -4(DI)(DX*4)

more:
	DECQ CX
	JGE  next
	RET

#define COLUMN_MASK $((1<<const_PairColumnBits)-1)

// AHEAD is how many pairs of each quarter lie between the one that is fetched and the one that is added.
#define AHEAD 8

#define FETCH(pair) \
	MOVL       pair, AX        \
	ANDL       COLUMN_MASK, AX \
	PREFETCHT0 (R8)(AX*8)

#define ADD(pair) \
	MOVL  pair, AX                  \
	MOVL  AX, BX                    \
	ANDL  COLUMN_MASK, AX           \
	SHRL  $const_PairColumnBits, BX \
	CMPQ  AX, R9                    \
	JAE   beyond                    \
	CMPQ  BX, DX                    \
	JAE   beyond                    \
	MOVSD (DI)(BX*8), X0            \
	ADDSD (R8)(AX*8), X0            \
	MOVSD X0, (DI)(BX*8)

// func addQuarters(out, x []float64, pairs []uint32, stride, count int) bool
TEXT ·addQuarters(SB), NOSPLIT, $0-89
	MOVQ out_base+0(FP), DI
	MOVQ out_len+8(FP), DX
	MOVQ x_base+24(FP), R8
	MOVQ x_len+32(FP), R9
	MOVQ pairs_base+48(FP), SI
	MOVQ stride+72(FP), R10
	MOVQ count+80(FP), CX
	LEAQ (R10)(R10*2), R11     // three times the stride

next:
	CMPQ CX, $AHEAD
	JLE  add
	FETCH((4*AHEAD)(SI))
	FETCH((4*AHEAD)(SI)(R10*4))
	FETCH((4*AHEAD)(SI)(R10*8))
	FETCH((4*AHEAD)(SI)(R11*4))

add:
	ADD((SI))
	ADD((SI)(R10*4))
	ADD((SI)(R10*8))
	ADD((SI)(R11*4))
	ADDQ $4, SI
	DECQ CX
	JG   next
	MOVB $1, ret+88(FP)
	RET

beyond:
	MOVB $0, ret+88(FP)
	RET
