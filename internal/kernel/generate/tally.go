package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// scatter generates, with the four amounts in one vector:
//
//	for each life, for each lane { tallies[outcomes[life][lane]][lane] += amounts[life] }
func scatter() {
	begin("scatterAVX2", "tallies, outcomes *byte, n int, amounts *byte")
	tallies, outcomes, n, amounts := argument("tallies"), argument("outcomes"), argument("n"), argument("amounts")
	repeat("life", n, 1, func() {
		own := build.YMM()
		build.VMOVUPD(at(amounts, 0), own)
		for lane := range lanes {
			sums, v := indexed(tallies, scaled(at(outcomes, 4*lane), 9), 1, 32*lane), build.YMM()
			build.VADDPD(sums, own, v)
			build.VMOVUPD(v, sums)
		}
		advance(amounts, 32)
		advance(outcomes, drawsSize)
	})
	end()
}

// drain generates, as 4 by 4 transposes:
//
//	for each k, lane and j { dst[4k+j][lane], tallies[k][lane][j] = tallies[k][lane][j], 0 }
func drain() {
	begin("drainAVX2", "dst, tallies *byte, n int")
	dst, tallies, n, zero := argument("dst"), argument("tallies"), argument("n"), build.YMM()
	build.VXORPD(zero, zero, zero)
	repeat("tally", n, 1, func() {
		for lane := 0; lane < lanes; lane += 4 {
			for j := 0; j < 4; j += 2 {
				var pairs [2]reg.VecVirtual // sums j and j+1 of lanes i and i+2
				for i := range pairs {
					pairs[i] = build.YMM()
					build.VBROADCASTF128(at(tallies, 32*(lane+i)+8*j), pairs[i])
					build.VINSERTF128(operand.U8(1), at(tallies, 32*(lane+i+2)+8*j), pairs[i], pairs[i])
				}
				low, high := build.YMM(), build.YMM()
				build.VUNPCKLPD(pairs[1], pairs[0], low)
				build.VUNPCKHPD(pairs[1], pairs[0], high)
				build.VMOVUPD(low, at(dst, rowSize*j+8*lane))
				build.VMOVUPD(high, at(dst, rowSize*(j+1)+8*lane))
			}
			for i := range 4 {
				build.VMOVUPD(zero, at(tallies, 32*(lane+i)))
			}
		}
		advance(tallies, tallySize)
		advance(dst, 4*rowSize)
	})
	end()
}

// collect generates, with the rare search out of line:
//
//	for each draw:
//		start := starts[draw>>shift]; k := start/2
//		if start is odd { for limits[k] < draw { k++ } }
//		sums[scenario] += losses[k]
func collect() {
	begin("collectAVX2", "sums, draws *byte, n int, starts *byte, shift int, limits, losses *byte")
	sums, draws, n, starts := argument("sums"), argument("draws"), argument("n"), argument("starts")
	shift, limits, losses := argument("shift").(reg.GPVirtual), argument("limits"), argument("losses")
	twice, draw := build.GP64(), build.GP32() // twice the outcome
	repeat("tile", n, 1, func() {
		var v reg.VecVirtual
		for lane := range lanes {
			build.SHRXL(shift.As32(), at(draws, 4*lane), twice.As32())
			build.MOVWLZX(indexed(starts, twice, 2, 0), twice.As32())
			build.TESTB(operand.U8(1), twice.As8())
			build.JNZ(operand.LabelRef(fmt.Sprint("search", lane)))
			build.Label(fmt.Sprint("found", lane))
			if lane%2 == 0 {
				v = build.YMM()
				build.VBROADCASTF128(indexed(losses, twice, 8, 0), v)
				continue
			}
			build.VINSERTF128(operand.U8(1), indexed(losses, twice, 8, 0), v, v)
			build.VADDPD(at(sums, 16*(lane-1)), v, v)
			build.VMOVUPD(v, at(sums, 16*(lane-1)))
		}
		advance(draws, drawsSize)
		advance(sums, 16*lanes)
	})
	end()
	for lane := range lanes {
		next := fmt.Sprint("next", lane)
		build.Label(fmt.Sprint("search", lane))
		build.MOVL(at(draws, 4*lane), draw)
		build.SUBQ(operand.U8(3), twice)
		build.Label(next)
		build.ADDQ(operand.U8(2), twice)
		build.CMPL(indexed(limits, twice, 2, 0), draw)
		build.JL(operand.LabelRef(next))
		build.JMP(operand.LabelRef(fmt.Sprint("found", lane)))
	}
}
