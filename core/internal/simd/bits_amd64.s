//go:build !purego

#include "textflag.h"

// func orAVX2(dst, src []uint64)
TEXT ·orAVX2(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ src_len+32(FP), CX

eightWords:
	CMPQ    CX, $8
	JB      oneWord
	VMOVDQU (SI), Y0
	VMOVDQU 32(SI), Y1
	VPOR    (DI), Y0, Y0
	VPOR    32(DI), Y1, Y1
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	ADDQ    $64, SI
	ADDQ    $64, DI
	SUBQ    $8, CX
	JMP     eightWords

oneWord:
	TESTQ CX, CX
	JZ    done
	DECQ  CX
	MOVQ  (SI)(CX*8), AX
	ORQ   AX, (DI)(CX*8)
	JMP   oneWord

done:
	VZEROUPPER
	RET

// Byte i of this table is the number of bits that are set in i.
DATA nibbleCounts<>+0(SB)/8, $0x0302020102010100
DATA nibbleCounts<>+8(SB)/8, $0x0403030203020201
GLOBL nibbleCounts<>(SB), RODATA|NOPTR, $16

// COUNT_BYTES replaces each byte of v with its number of bits, by looking up its two halves in the table. Y14 holds the
// table, and Y13 holds 0x0f in every byte.
#define COUNT_BYTES(v, scratch) \
	VPSRLW  $4, v, scratch;        \
	VPAND   Y13, v, v;             \
	VPAND   Y13, scratch, scratch; \
	VPSHUFB v, Y14, v;             \
	VPSHUFB scratch, Y14, scratch; \
	VPADDB  scratch, v, v

// ADD_LANES leaves the sum of the four words of Y0 in AX.
#define ADD_LANES \
	VEXTRACTI128 $1, Y0, X1; \
	VPADDQ       X1, X0, X0; \
	VPSRLDQ      $8, X0, X1; \
	VPADDQ       X1, X0, X0; \
	VMOVQ        X0, AX

// func countAndAVX2(a, b []uint64) int
TEXT ·countAndAVX2(SB), NOSPLIT, $0-56
	MOVQ           a_base+0(FP), SI
	MOVQ           a_len+8(FP), CX
	MOVQ           b_base+24(FP), DI
	VBROADCASTI128 nibbleCounts<>(SB), Y14
	MOVQ           $0x0f, AX
	VMOVQ          AX, X13
	VPBROADCASTB   X13, Y13
	VPXOR          Y12, Y12, Y12
	VPXOR          Y0, Y0, Y0

eightWords:
	CMPQ    CX, $8
	JB      addLanes
	VMOVDQU (SI), Y1
	VMOVDQU 32(SI), Y2
	VPAND   (DI), Y1, Y1
	VPAND   32(DI), Y2, Y2
	COUNT_BYTES(Y1, Y3)
	COUNT_BYTES(Y2, Y4)
	VPADDB  Y2, Y1, Y1
	VPSADBW Y12, Y1, Y1 // The distance from zero adds up the eight bytes of each word.
	VPADDQ  Y1, Y0, Y0
	ADDQ    $64, SI
	ADDQ    $64, DI
	SUBQ    $8, CX
	JMP     eightWords

addLanes:
	ADD_LANES

oneWord:
	TESTQ   CX, CX
	JZ      done
	DECQ    CX
	MOVQ    (SI)(CX*8), DX
	ANDQ    (DI)(CX*8), DX
	POPCNTQ DX, DX
	ADDQ    DX, AX
	JMP     oneWord

done:
	MOVQ AX, ret+48(FP)
	VZEROUPPER
	RET

// func countAndAVX512(a, b []uint64) int
TEXT ·countAndAVX512(SB), NOSPLIT, $0-56
	MOVQ  a_base+0(FP), SI
	MOVQ  a_len+8(FP), CX
	MOVQ  b_base+24(FP), DI
	VPXOR Y0, Y0, Y0
	JMP   check

eightWords:
	VMOVDQU64 (SI), Z1
	VPANDQ    (DI), Z1, Z1
	VPOPCNTQ  Z1, Z1
	VPADDQ    Z1, Z0, Z0
	ADDQ      $64, SI
	ADDQ      $64, DI

check:
	SUBQ $8, CX
	JAE  eightWords

	// A mask picks the words that are left, and the others are not read.
	ADDQ        $8, CX
	JZ          addLanes
	MOVL        $1, AX
	SHLL        CX, AX
	DECL        AX
	KMOVW       AX, K1
	VMOVDQU64.Z (SI), K1, Z1
	VPANDQ.Z    (DI), Z1, K1, Z1
	VPOPCNTQ    Z1, Z1
	VPADDQ      Z1, Z0, Z0

addLanes:
	VEXTRACTI64X4 $1, Z0, Y1
	VPADDQ        Y1, Y0, Y0
	ADD_LANES
	MOVQ          AX, ret+48(FP)
	VZEROUPPER
	RET

// func orBlocksAVX2(dst *Block, table []Block, indexes []uint32) bool
TEXT ·orBlocksAVX2(SB), NOSPLIT, $0-57
	MOVQ    dst+0(FP), DI
	MOVQ    table_base+8(FP), BX
	MOVQ    table_len+16(FP), DX
	MOVQ    indexes_base+32(FP), SI
	MOVQ    indexes_len+40(FP), CX
	LEAQ    (SI)(CX*4), CX
	VMOVDQU (DI), Y0
	VMOVDQU 32(DI), Y1
	JMP     check

oneBlock:
	MOVL (SI), AX
	CMPQ AX, DX
	JAE  done
	SHLQ $6, AX
	VPOR (BX)(AX*1), Y0, Y0
	VPOR 32(BX)(AX*1), Y1, Y1
	ADDQ $4, SI

check:
	CMPQ    SI, CX
	JNE     oneBlock
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)

done:
	CMPQ  SI, CX
	SETEQ ret+56(FP)
	VZEROUPPER
	RET
