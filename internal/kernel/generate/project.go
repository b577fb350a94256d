package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Offsets within a Rate.
const (
	rateDeath         = 0
	rateLapse         = 8
	rateYearlyLapse   = 16
	rateAntiselection = 24
	rateYear          = 32
	rateSlot          = 36
)

// A pass follows two vectors of lanes through every step, so AVX2 makes two passes and AVX-512 one.
const perPass = 2

type pass struct {
	isa
	first               int // lane
	label               string
	dst, rates, factors reg.Register
	n                   reg.Register
	one                 reg.VecVirtual
}

func (s isa) passes(body func(p pass)) {
	for first := 0; first < lanes; first += perPass * s.width / 8 {
		body(pass{s, first, fmt.Sprint("lanes", first), argument("dst"), argument("rates"), argument("factors"),
			argument("n"), s.constant(math.Float64bits(1))})
	}
}

func (p pass) lane(vector int) int { return p.first + vector*p.width/8 }

func (p pass) filled(x float64) (v [perPass]reg.VecVirtual) {
	for i := range v {
		v[i] = p.constant(math.Float64bits(x))
	}
	return v
}

// step generates one step, and gives use each vector's deaths and lapses:
//
//	m := factors[year].Mortality
//	if antiselection != 0 { m *= 1 + max(0, min(1, yearlyLapse*f) - yearlyLapse)*antiselection }
//	die := min(1, death*m)
//	lapse := (1-die) * min(1, lapseRate*f)
//	deaths, lapses, alive = alive*die, alive*lapse, alive*((1-die)-lapse)
//
// where f is factors[year].Lapse.
func (p pass) step(alive [perPass]reg.VecVirtual, use func(vector int, deaths, lapses reg.VecVirtual)) {
	year := scaled(at(p.rates, rateYear), 8)
	lapseFactor := func(i int) operand.Mem { return indexed(p.factors, year, 1, rowSize+8*p.lane(i)) }
	var die [perPass]reg.VecVirtual
	for i := range die {
		die[i] = p.vector()
		build.VMOVUPD(indexed(p.factors, year, 1, 8*p.lane(i)), die[i])
	}
	build.CMPQ(at(p.rates, rateAntiselection), operand.U8(0))
	build.JE(operand.LabelRef(p.label + "plain"))
	yearly, effect, zero := p.broadcast(at(p.rates, rateYearlyLapse)), p.broadcast(at(p.rates, rateAntiselection)), p.vector()
	build.VXORPD(zero, zero, zero)
	for i := range die {
		x := p.vector()
		build.VMULPD(lapseFactor(i), yearly, x)
		build.VMINPD(p.one, x, x)
		build.VSUBPD(yearly, x, x)
		build.VMAXPD(zero, x, x)
		build.VMULPD(effect, x, x)
		build.VADDPD(p.one, x, x)
		build.VMULPD(x, die[i], die[i])
	}
	build.Label(p.label + "plain")
	death, lapseRate := p.broadcast(at(p.rates, rateDeath)), p.broadcast(at(p.rates, rateLapse))
	for i := range die {
		stay, lapse := p.vector(), p.vector()
		build.VMULPD(death, die[i], die[i])
		build.VMINPD(p.one, die[i], die[i])
		build.VMULPD(lapseFactor(i), lapseRate, lapse)
		build.VMINPD(p.one, lapse, lapse)
		build.VSUBPD(die[i], p.one, stay)
		build.VMULPD(stay, lapse, lapse)
		build.VSUBPD(lapse, stay, stay)
		build.VMULPD(alive[i], die[i], die[i])
		build.VMULPD(alive[i], lapse, lapse)
		build.VMULPD(stay, alive[i], alive[i])
		use(i, die[i], lapse)
	}
	advance(p.rates, rateSize)
}

// project generates:
//
//	alive := 1; dst[0] = alive
//	for t := range n { step; dst[3t+1], dst[3t+2], dst[3t+3] = deaths, lapses, alive }
func project(s isa) {
	begin("project"+s.name, "dst, rates *byte, n int, factors *byte")
	s.passes(func(p pass) {
		alive := p.filled(1)
		for i := range alive {
			build.VMOVUPD(alive[i], at(p.dst, 8*p.lane(i)))
		}
		repeat(p.label, p.n, 1, func() {
			p.step(alive, func(i int, deaths, lapses reg.VecVirtual) {
				for row, v := range []reg.VecVirtual{deaths, lapses, alive[i]} {
					build.VMOVUPD(v, at(p.dst, rowSize*(row+1)+8*p.lane(i)))
				}
			})
			advance(p.dst, 3*rowSize)
		})
	})
	end()
}

// limits generates:
//
//	alive, low, high := 2^31, -1, 2^31-1
//	for t := range n { step; low += deaths; high -= lapses; dst[t], dst[slot] = round(low), round(high) }
func limits(s isa) {
	begin("limits"+s.name, "dst, rates *byte, n int, factors *byte")
	s.passes(func(p pass) {
		alive, low, high, row := p.filled(1<<31), p.filled(-1), p.filled(1<<31-1), argument("dst")
		repeat(p.label, p.n, 1, func() {
			slot := scaled(at(p.rates, rateSlot), 6)
			p.step(alive, func(i int, deaths, lapses reg.VecVirtual) {
				build.VADDPD(deaths, low[i], low[i])
				build.VSUBPD(lapses, high[i], high[i])
				s.storeRounded(low[i], at(row, 4*p.lane(i)))
				s.storeRounded(high[i], indexed(p.dst, slot, 1, 4*p.lane(i)))
			})
			advance(row, drawsSize)
		})
	})
	end()
}

func (s isa) storeRounded(v reg.VecVirtual, to operand.Mem) {
	rounded := s.half()
	if s.wide() {
		build.VCVTPD2DQ(v, rounded)
		build.VMOVDQU32(rounded, to)
	} else {
		build.VCVTPD2DQY(v, rounded)
		build.VMOVDQU(rounded, to)
	}
}

// post generates:
//
//	for each term { dst[term.To] += term.Times * src[term.From] }
func post(s isa) {
	begin("post"+s.name, "dst, src, terms *byte, n int")
	dst, src, terms, n := argument("dst"), argument("src"), argument("terms"), argument("n")
	repeat("term", n, 1, func() {
		from, to, times := scaled(at(terms, 0), 7), scaled(at(terms, 4), 7), s.broadcast(at(terms, 8))
		for offset := 0; offset < rowSize; offset += s.width {
			v := s.vector()
			build.VMULPD(indexed(src, from, 1, offset), times, v)
			build.VADDPD(indexed(dst, to, 1, offset), v, v)
			build.VMOVUPD(v, indexed(dst, to, 1, offset))
		}
		advance(terms, termSize)
	})
	end()
}
