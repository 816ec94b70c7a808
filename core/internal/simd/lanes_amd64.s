//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A row of lanes takes 128 bytes. With AVX2 it is held in Y0 to Y3.
#define ROW_SHIFT $7

#define LOAD(row) \
	VMOVUPD (row), Y0   \
	VMOVUPD 32(row), Y1 \
	VMOVUPD 64(row), Y2 \
	VMOVUPD 96(row), Y3

#define STORE(row) \
	VMOVUPD Y0, (row)   \
	VMOVUPD Y1, 32(row) \
	VMOVUPD Y2, 64(row) \
	VMOVUPD Y3, 96(row)

// APPLY combines the row that is held with one in memory.
#define APPLY(OP, row) \
	OP (row), Y0, Y0   \
	OP 32(row), Y1, Y1 \
	OP 64(row), Y2, Y2 \
	OP 96(row), Y3, Y3

// MULTIPLY puts a multiple of a row in Y4 to Y7.
#define MULTIPLY(factor, row) \
	VMULPD (row), factor, Y4   \
	VMULPD 32(row), factor, Y5 \
	VMULPD 64(row), factor, Y6 \
	VMULPD 96(row), factor, Y7

// APPLY_PRODUCT combines the row that is held with Y4 to Y7.
#define APPLY_PRODUCT(OP) \
	OP Y4, Y0, Y0 \
	OP Y5, Y1, Y1 \
	OP Y6, Y2, Y2 \
	OP Y7, Y3, Y3

#define CLEAR(a, b, c, d) \
	VXORPD a, a, a \
	VXORPD b, b, b \
	VXORPD c, c, c \
	VXORPD d, d, d

// func sumListsAVX2(out, x []Lanes, offsets []int64, indexes []uint32, weights []float64, adds bool) bool
TEXT ·sumListsAVX2(SB), NOSPLIT, $0-129
	MOVQ out_base+0(FP), DI
	MOVQ out_len+8(FP), CX
	MOVQ x_base+24(FP), R8
	MOVQ x_len+32(FP), R9
	MOVQ offsets_base+48(FP), R10
	MOVQ indexes_base+72(FP), SI
	MOVQ indexes_len+80(FP), R11
	MOVQ weights_base+96(FP), R12

row:
	MOVQ (R10), BX        // the entry
	MOVQ 8(R10), DX       // the end of the list
	CMPQ DX, R11
	JA   beyond
	CMPQ BX, DX
	JA   beyond
	CLEAR(Y0, Y1, Y2, Y3)
	CMPB adds+120(FP), $0
	JE   more
	CMPQ BX, DX
	JE   next
	LOAD(DI)

entry:
	LEAQ       const_ListsAhead(BX), AX
	CMPQ       AX, R11
	CMOVQCC    BX, AX
	MOVL       (SI)(AX*4), AX
	SHLQ       ROW_SHIFT, AX
	PREFETCHT1 (R8)(AX*1)
	PREFETCHT1 64(R8)(AX*1)
	MOVL       (SI)(BX*4), AX
	INCQ       BX
	CMPQ       AX, R9
	JAE        beyond
	SHLQ       ROW_SHIFT, AX
	ADDQ       R8, AX
	TESTQ      R12, R12
	JNZ        weighted
	APPLY(VADDPD, AX)

more:
	CMPQ BX, DX
	JB   entry
	STORE(DI)

next:
	ADDQ $128, DI
	ADDQ $8, R10
	DECQ CX
	JG   row
	MOVB $1, ret+128(FP)
	VZEROUPPER
	RET

weighted:
	VBROADCASTSD -8(R12)(BX*8), Y8
	MULTIPLY(Y8, AX)
	APPLY_PRODUCT(VADDPD)
	JMP          more

beyond:
	MOVB $0, ret+128(FP)
	VZEROUPPER
	RET

// func streamRowsAVX2(out, x []float64, outStride, stride, rows int)
TEXT ·streamRowsAVX2(SB), NOSPLIT, $0-72
	MOVQ out_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ outStride+48(FP), R8
	MOVQ stride+56(FP), R9
	MOVQ rows+64(FP), CX
	MOVQ R9, R10
	SHLQ $7, R10              // the bytes to the row that is fetched, 16 rows on

row:
	PREFETCHT1 (SI)(R10*1)
	PREFETCHT1 64(SI)(R10*1)
	PREFETCHT1 120(SI)(R10*1)
	LOAD(SI)
	VMOVNTPD   Y0, (DI)
	VMOVNTPD   Y1, 32(DI)
	VMOVNTPD   Y2, 64(DI)
	VMOVNTPD   Y3, 96(DI)
	LEAQ       (DI)(R8*8), DI
	LEAQ       (SI)(R9*8), SI
	DECQ       CX
	JG         row
	SFENCE
	VZEROUPPER
	RET

// func scaleRowsAVX2(out, x []Lanes, factors []float64)
TEXT ·scaleRowsAVX2(SB), NOSPLIT, $0-72
	MOVQ out_base+0(FP), DI
	MOVQ out_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ factors_base+48(FP), DX
	JMP  more

row:
	VBROADCASTSD (DX), Y0
	VMOVAPD      Y0, Y1
	VMOVAPD      Y0, Y2
	VMOVAPD      Y0, Y3
	APPLY(VMULPD, SI)
	STORE(DI)
	ADDQ         $128, DI
	ADDQ         $128, SI
	ADDQ         $8, DX

more:
	DECQ CX
	JGE  row
	VZEROUPPER
	RET

// func combineAVX2(out, x []Lanes, a, b float64)
TEXT ·combineAVX2(SB), NOSPLIT, $0-64
	MOVQ         out_base+0(FP), DI
	MOVQ         out_len+8(FP), CX
	MOVQ         x_base+24(FP), SI
	VBROADCASTSD a+48(FP), Y8
	VBROADCASTSD b+56(FP), Y9
	JMP          more

row:
	VMULPD (DI), Y8, Y0
	VMULPD 32(DI), Y8, Y1
	VMULPD 64(DI), Y8, Y2
	VMULPD 96(DI), Y8, Y3
	MULTIPLY(Y9, SI)
	APPLY_PRODUCT(VADDPD)
	STORE(DI)
	ADDQ   $128, DI
	ADDQ   $128, SI

more:
	DECQ CX
	JGE  row
	VZEROUPPER
	RET

// CONSTANTS puts the mask that clears a sign in Y14, and the factor of eight lost bits in Y13.
#define CONSTANTS \
	VPCMPEQQ     Y14, Y14, Y14             \
	VPSRLQ       $1, Y14, Y14              \
	MOVQ         $const_lostBitsFactor, AX \
	VCVTSI2SDQ   AX, X14, X13              \
	VBROADCASTSD X13, Y13

// MARK_LOST sets the lanes of taken that are too large beside those of result, or not comparable. It spoils result.
#define MARK_LOST(result, taken) \
	VANDPD Y14, result, result \
	VANDPD Y14, taken, taken   \
	VMULPD Y13, result, result \
	VCMPPD $0x16, result, taken, taken

// FIND_LOST leaves AX nonzero if any lane of Y4 to Y7 is too large beside the row that is held.
#define FIND_LOST \
	MARK_LOST(Y0, Y4)    \
	MARK_LOST(Y1, Y5)    \
	MARK_LOST(Y2, Y6)    \
	MARK_LOST(Y3, Y7)    \
	VORPD     Y4, Y5, Y4 \
	VORPD     Y6, Y7, Y6 \
	VORPD     Y4, Y6, Y4 \
	VMOVMSKPD Y4, AX

// func subtractRowsAVX2(out, x []Lanes, factors, sizes []float64) int
TEXT ·subtractRowsAVX2(SB), NOSPLIT, $0-104
	MOVQ out_base+0(FP), DI
	MOVQ out_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ factors_base+48(FP), R8
	MOVQ sizes_base+72(FP), R9
	CONSTANTS
	XORL BX, BX
	JMP  more

row:
	PREFETCHT1   (24*128)(SI)
	PREFETCHT1   (24*128+64)(SI)
	MOVQ         (R9)(BX*8), AX
	ADDQ         AX, AX         // drops the sign, so that either zero is skipped
	JZ           next
	VBROADCASTSD (R8)(BX*8), Y8
	VBROADCASTSD (R9)(BX*8), Y9
	LOAD(DI)
	MULTIPLY(Y8, SI)
	APPLY_PRODUCT(VSUBPD)
	STORE(DI)
	MULTIPLY(Y9, SI)
	FIND_LOST
	TESTL        AX, AX
	JNZ          done

next:
	ADDQ $128, DI
	ADDQ $128, SI
	INCQ BX

more:
	CMPQ BX, CX
	JB   row

done:
	MOVQ BX, ret+96(FP)
	VZEROUPPER
	RET

#define TAKE(offset, result, taken) \
	VMOVUPD offset(AX), Y8     \
	VSUBPD  Y8, result, result \
	VANDPD  Y14, Y8, Y8        \
	VADDPD  Y8, taken, taken

// func subtractListAVX2(sum *Lanes, x []Lanes, indexes []uint16) (accurate, inRange bool)
TEXT ·subtractListAVX2(SB), NOSPLIT, $0-58
	MOVQ sum+0(FP), DI
	MOVQ x_base+8(FP), R8
	MOVQ x_len+16(FP), R9
	MOVQ indexes_base+32(FP), SI
	MOVQ indexes_len+40(FP), CX
	CONSTANTS
	LOAD(DI)
	CLEAR(Y4, Y5, Y6, Y7)
	JMP  more

entry:
	MOVWLZX (SI), AX
	ADDQ    $2, SI
	CMPQ    AX, R9
	JAE     beyond
	SHLQ    ROW_SHIFT, AX
	ADDQ    R8, AX
	TAKE(0, Y0, Y4)
	TAKE(32, Y1, Y5)
	TAKE(64, Y2, Y6)
	TAKE(96, Y3, Y7)

more:
	DECQ  CX
	JGE   entry
	STORE(DI)
	FIND_LOST
	TESTL AX, AX
	SETEQ accurate+56(FP)
	MOVB  $1, inRange+57(FP)
	VZEROUPPER
	RET

beyond:
	MOVB $0, accurate+56(FP)
	MOVB $0, inRange+57(FP)
	VZEROUPPER
	RET

// FILL writes one vector's worth of the table at BX, from the four rows at DX. The other arguments are registers.
#define FILL(offset, a, b, ab, c, d, t, u) \
	VMOVUPD offset(DX), a         \
	VMOVUPD (offset+128)(DX), b   \
	VMOVUPD (offset+256)(DX), c   \
	VMOVUPD (offset+384)(DX), d   \
	VADDPD  a, b, ab              \
	VMOVUPD c, (offset+4*128)(BX) \
	VMOVUPD d, (offset+8*128)(BX) \
	VADDPD  c, d, t               \
	VMOVUPD t, (offset+12*128)(BX) \
	FILL_WITH(offset+128, a, c, d, t, u) \
	FILL_WITH(offset+256, b, c, d, t, u) \
	FILL_WITH(offset+384, ab, c, d, t, u)

// FILL_WITH writes the four entries that have the given sum of the first two rows.
#define FILL_WITH(offset, low, c, d, t, u) \
	VMOVUPD low, (offset)(BX)     \
	VADDPD  low, c, t             \
	VMOVUPD t, (offset+4*128)(BX) \
	VADDPD  low, d, u             \
	VMOVUPD u, (offset+8*128)(BX) \
	VADDPD  t, d, t               \
	VMOVUPD t, (offset+12*128)(BX)

// NEXT_ENTRY points AX at the entry for the lowest nibble of DX in the table at BX, and moves both on.
#define NEXT_ENTRY \
	MOVL DX, AX        \
	ANDL $15, AX       \
	SHLL ROW_SHIFT, AX \
	ADDQ BX, AX        \
	SHRQ $4, DX        \
	ADDQ $2048, BX

// FETCH_NEXT asks for the row of R11 at the next of the R13 indexes that are left at R12.
#define FETCH_NEXT \
	DECQ       R13           \
	JL         6(PC)         \
	MOVL       (R12), AX     \
	ADDQ       $4, R12       \
	SHLQ       ROW_SHIFT, AX \
	PREFETCHT1 (R11)(AX*1)   \
	PREFETCHT1 64(R11)(AX*1)

// func addLaneSubsetsAVX2(sums []Lanes, words []uint64, rows []Lanes, t *LaneSubsets, x []Lanes, indexes []uint32)
TEXT ·addLaneSubsetsAVX2(SB), NOSPLIT, $0-128
	MOVQ sums_base+0(FP), DI
	MOVQ sums_len+8(FP), CX
	MOVQ words_base+24(FP), SI
	MOVQ rows_base+48(FP), DX
	MOVQ rows_len+56(FP), R9
	MOVQ t+72(FP), R10
	MOVQ x_base+80(FP), R11
	MOVQ indexes_base+104(FP), R12
	MOVQ indexes_len+112(FP), R13
	SHLQ $9, R9                // a row has 512 bytes of table
	ADDQ R10, R9               // the end of the tables
	MOVQ R10, BX

table:
	FETCH_NEXT
	FETCH_NEXT
	FETCH_NEXT
	FETCH_NEXT
	FILL(0, Y0, Y1, Y2, Y3, Y4, Y5, Y6)
	FILL(32, Y0, Y1, Y2, Y3, Y4, Y5, Y6)
	FILL(64, Y0, Y1, Y2, Y3, Y4, Y5, Y6)
	FILL(96, Y0, Y1, Y2, Y3, Y4, Y5, Y6)
	ADDQ $512, DX
	ADDQ $2048, BX
	CMPQ BX, R9
	JB   table

word:
	FETCH_NEXT
	MOVQ (SI), DX
	MOVQ R10, BX
	LOAD(DI)

nibble:
	NEXT_ENTRY
	APPLY(VADDPD, AX)
	CMPQ BX, R9
	JB   nibble
	STORE(DI)
	ADDQ $8, SI
	ADDQ $128, DI
	DECQ CX
	JG   word
	VZEROUPPER
	RET

// func addLaneSubsetsAVX512(sums []Lanes, words []uint64, rows []Lanes, t *LaneSubsets, x []Lanes, indexes []uint32)
TEXT ·addLaneSubsetsAVX512(SB), NOSPLIT, $0-128
	MOVQ sums_base+0(FP), DI
	MOVQ sums_len+8(FP), CX
	MOVQ words_base+24(FP), SI
	MOVQ rows_base+48(FP), DX
	MOVQ rows_len+56(FP), R9
	MOVQ t+72(FP), R10
	MOVQ x_base+80(FP), R11
	MOVQ indexes_base+104(FP), R12
	MOVQ indexes_len+112(FP), R13
	SHLQ $9, R9
	ADDQ R10, R9
	MOVQ R10, BX

table:
	FETCH_NEXT
	FETCH_NEXT
	FETCH_NEXT
	FETCH_NEXT
	FILL(0, Z0, Z1, Z2, Z3, Z4, Z5, Z6)
	FILL(64, Z0, Z1, Z2, Z3, Z4, Z5, Z6)
	ADDQ $512, DX
	ADDQ $2048, BX
	CMPQ BX, R9
	JB   table

word:
	FETCH_NEXT
	MOVQ    (SI), DX
	MOVQ    R10, BX
	VMOVUPD (DI), Z0
	VMOVUPD 64(DI), Z1

nibble:
	NEXT_ENTRY
	VADDPD  (AX), Z0, Z0
	VADDPD  64(AX), Z1, Z1
	CMPQ    BX, R9
	JB      nibble
	VMOVUPD Z0, (DI)
	VMOVUPD Z1, 64(DI)
	ADDQ    $8, SI
	ADDQ    $128, DI
	DECQ    CX
	JG      word
	VZEROUPPER
	RET
