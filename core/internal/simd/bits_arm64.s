//go:build !purego

#include "textflag.h"

// OR_BLOCK sets in V0 to V3 the bits of V4 to V7.
#define OR_BLOCK \
	VORR V4.B16, V0.B16, V0.B16; \
	VORR V5.B16, V1.B16, V1.B16; \
	VORR V6.B16, V2.B16, V2.B16; \
	VORR V7.B16, V3.B16, V3.B16

// func or(dst, src []uint64)
TEXT ·or(SB), NOSPLIT, $0-48
	MOVD dst_base+0(FP), R0
	MOVD src_base+24(FP), R1
	MOVD src_len+32(FP), R2

eightWords:
	CMP    $8, R2
	BLO    oneWord
	VLD1   (R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P 64(R1), [V4.B16, V5.B16, V6.B16, V7.B16]
	OR_BLOCK
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0)
	SUB    $8, R2
	B      eightWords

oneWord:
	CBZ    R2, done
	MOVD   (R0), R3
	MOVD.P 8(R1), R4
	ORR    R4, R3
	MOVD.P R3, 8(R0)
	SUB    $1, R2
	B      oneWord

done:
	RET

// func countAnd(a, b []uint64) int
TEXT ·countAnd(SB), NOSPLIT, $0-56
	MOVD a_base+0(FP), R0
	MOVD a_len+8(FP), R2
	MOVD b_base+24(FP), R1
	VEOR V8.B16, V8.B16, V8.B16 // The total stays in the low word of V8.

eightWords:
	CMP     $8, R2
	BLO     oneWord
	VLD1.P  64(R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P  64(R1), [V4.B16, V5.B16, V6.B16, V7.B16]
	VAND    V4.B16, V0.B16, V0.B16
	VAND    V5.B16, V1.B16, V1.B16
	VAND    V6.B16, V2.B16, V2.B16
	VAND    V7.B16, V3.B16, V3.B16
	VCNT    V0.B16, V0.B16
	VCNT    V1.B16, V1.B16
	VCNT    V2.B16, V2.B16
	VCNT    V3.B16, V3.B16
	VADD    V1.B16, V0.B16, V0.B16
	VADD    V3.B16, V2.B16, V2.B16
	VADD    V2.B16, V0.B16, V0.B16
	VUADDLV V0.B16, V0
	VADD    V0.D2, V8.D2, V8.D2
	SUB     $8, R2
	B       eightWords

oneWord:
	CBZ     R2, done
	MOVD.P  8(R0), R3
	MOVD.P  8(R1), R4
	AND     R4, R3
	FMOVD   R3, F0
	VCNT    V0.B8, V0.B8
	VUADDLV V0.B8, V0
	VADD    V0.D2, V8.D2, V8.D2
	SUB     $1, R2
	B       oneWord

done:
	FMOVD F8, ret+48(FP)
	RET

// func orBlocks(dst *Block, table []Block, indexes []uint32) bool
TEXT ·orBlocks(SB), NOSPLIT, $0-57
	MOVD dst+0(FP), R0
	MOVD table_base+8(FP), R1
	MOVD table_len+16(FP), R2
	MOVD indexes_base+32(FP), R3
	MOVD indexes_len+40(FP), R4
	VLD1 (R0), [V0.B16, V1.B16, V2.B16, V3.B16]

oneBlock:
	CBZ     R4, done
	MOVWU.P 4(R3), R5
	CMP     R2, R5
	BHS     outOfRange
	ADD     R5<<6, R1, R5
	VLD1    (R5), [V4.B16, V5.B16, V6.B16, V7.B16]
	OR_BLOCK
	SUB     $1, R4
	B       oneBlock

done:
	VST1 [V0.B16, V1.B16, V2.B16, V3.B16], (R0)
	MOVD $1, R5
	MOVB R5, ret+56(FP)
	RET

outOfRange:
	MOVB ZR, ret+56(FP)
	RET
