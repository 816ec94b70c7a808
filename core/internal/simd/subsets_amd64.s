//go:build !purego

#include "textflag.h"

// func addSubsetsAVX512(sums []float64, words []uint64, values []float64, tables *[8][2][16]float64)
TEXT ·addSubsetsAVX512(SB), NOSPLIT, $0-80
	MOVQ sums_base+0(FP), DI
	MOVQ sums_len+8(FP), R8
	MOVQ words_base+24(FP), SI
	MOVQ values_base+48(FP), DX
	MOVQ values_len+56(FP), R9
	MOVQ tables+72(FP), R10
	SHLQ $5, R9                 // a value has 32 bytes of table
	ADDQ R10, R9                // the end of the tables

	// These mark the entries, of eight, that have the first, the second and the third of a nibble's values.
	MOVL  $0xaa, AX
	KMOVW AX, K1
	MOVL  $0xcc, AX
	KMOVW AX, K2
	MOVL  $0xf0, AX
	KMOVW AX, K3
	MOVQ  R10, BX

table:
	VBROADCASTSD.Z (DX), K1, Z0
	VADDPD.BCST    8(DX), Z0, K2, Z0
	VBROADCASTSD.Z 16(DX), K3, Z1
	VADDPD.BCST    24(DX), Z1, Z2
	VADDPD         Z0, Z1, Z1
	VADDPD         Z0, Z2, Z2
	VMOVUPD        Z1, (BX)
	VMOVUPD        Z2, 64(BX)
	ADDQ           $32, DX
	ADDQ           $128, BX
	CMPQ           BX, R9
	JB             table

eightWords:
	// K4 marks the words that there are.
	MOVL        $8, CX
	CMPQ        R8, CX
	CMOVQLT     R8, CX
	MOVL        $1, AX
	SHLL        CX, AX
	DECL        AX
	KMOVW       AX, K4
	VMOVDQU64.Z (SI), K4, Z0
	VMOVUPD.Z   (DI), K4, Z1
	MOVQ        R10, BX

oneByte:
	VPSRLQ    $4, Z0, Z3
	VMOVUPD   (BX), Z4
	VMOVUPD   128(BX), Z5
	VPERMT2PD 64(BX), Z0, Z4
	VPERMT2PD 192(BX), Z3, Z5
	VPSRLQ    $8, Z0, Z0
	VADDPD    Z4, Z5, Z4
	VADDPD    Z4, Z1, Z1
	ADDQ      $256, BX
	CMPQ      BX, R9
	JB        oneByte

	VMOVUPD Z1, K4, (DI)
	ADDQ    $64, SI
	ADDQ    $64, DI
	SUBQ    $8, R8
	JG      eightWords
	VZEROUPPER
	RET
