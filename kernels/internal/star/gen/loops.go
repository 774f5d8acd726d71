package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// row addresses the row of an entry whose slot is 0.
func row(rows, entry reg.Register) Mem {
	return Mem{Base: rows, Index: entry, Scale: rowBytes / maxLeaves}
}

// prefetch asks for the rows of the entries some way after those in the given bytes. A slot's bits
// do not leave the cache line, and a word that is no entry only wastes the request.
func (v *visit) prefetch(at Mem, bytes int) {
	at = v.later(at)
	for offset := 0; offset < bytes; offset += v.entryBytes {
		PREFETCHT0(row(v.rows, word(at.Offset(offset))))
	}
}

// later returns the place in the records that is to be prefetched for, when a visit is at the given one.
func (v *visit) later(at Mem) Mem {
	if v.pass == whole {
		return at.Offset(prefetchEntries * v.entryBytes)
	}
	return at.Idx(Load(v.frame.Field("ahead"), GP64()), 4)
}

// prefetchRecords helps the hardware's own prefetcher, which loses the records among the rows.
func (v *visit) prefetchRecords() {
	v.prefetch(Mem{Base: v.record}, headerBytes)
	later := Mem{Base: v.record, Disp: 4 * prefetchEntries * v.entryBytes}
	if v.pass != whole {
		later = Mem{Base: v.record}.Idx(Load(v.frame.Field("further"), GP64()), 4)
	}
	for line := range 3 * v.entryBytes / 4 {
		PREFETCHT0(later.Offset(line * rowBytes))
	}
}

// loop emits body for every step bytes of a span.
func (v *visit) loop(s span, step int, body func(at Mem)) {
	v.labels++
	loop, done := fmt.Sprint("loop", v.labels), fmt.Sprint("done", v.labels)
	at := clone(s.from)
	CMPQ(at, s.to)
	JAE(LabelRef(done))
	Label(loop)
	body(Mem{Base: at})
	ADDQ(U8(step), at)
	CMPQ(at, s.to)
	JB(LabelRef(loop))
	Label(done)
}

// slotAt reads the slot of an entry, times 8. Times 8 again, that is its offset in a table of the frame.
func slotAt(at Mem) reg.GPVirtual {
	slot := word(at)
	ANDL(U8(maxLeaves-1), slot.As32())
	SHLL(U8(3), slot.As32())
	return slot
}

func (v *visit) table(name string, slot reg.Register) value {
	return v.at(v.address(name, 0).Idx(slot, 8))
}

func (v *visit) rowAt(at Mem) value {
	node := word(at)
	ANDL(I8(-maxLeaves), node.As32())
	return v.at(row(v.rows, node))
}

func (v *visit) eachLeaf(body func(at Mem, row value, slot reg.Register)) {
	v.loop(v.leaves, v.neighbourBytes, func(at Mem) { body(at, v.rowAt(at), slotAt(at)) })
}

// eachOther loops over the neighbours that are not possible leaves in this visit.
func (v *visit) eachOther(body func(at Mem, row value)) {
	for _, s := range []span{{v.neighbours.from, v.leaves.from}, {v.leaves.to, v.neighbours.to}} {
		v.loop(s, v.neighbourBytes, func(at Mem) { body(at, v.rowAt(at)) })
	}
}

// chunk is some outer nodes of one leaf.
type chunk struct {
	*visit
	start  Mem
	base   reg.Register
	chosen value // the lanes in which the leaf is in Y
}

func (c chunk) entry(i int) Mem { return c.start.Offset(i * c.entryBytes) }
func (c chunk) row(i int) value { return c.at(row(c.base, word(c.entry(i)))) }

// earlyEntries splits a chunk's requests between the first loop over it and the last. All at once, they
// would take the buffers that the loop's own reads need, and leave memory idle during the last.
func (c chunk) earlyEntries() int {
	if c.pass == whole {
		return 2
	}
	return 3
}

func (c chunk) prefetchEarly() { c.prefetch(c.start, c.earlyEntries()*c.entryBytes) }
func (c chunk) prefetchLate() {
	early := c.earlyEntries()
	c.prefetch(c.entry(early), (chunkEntries-early)*c.entryBytes)
}

// eachChunk loops over the outer nodes. A chunk has one slot, so taking it off the base address
// spares masking it off each entry.
func (v *visit) eachChunk(body func(chunk)) {
	v.loop(v.outer, chunkEntries*v.entryBytes, func(at Mem) {
		slot, base := slotAt(at), clone(v.rows)
		SUBQ(slot, base)
		body(chunk{v, at, base, v.table("chosen", slot)})
	})
}

// ifAny emits body for the case that a row has a byte with its top bit set.
func (v *visit) ifAny(a value, body func()) {
	v.labels++
	skip, signs := fmt.Sprint("skip", v.labels), GP64()
	switch {
	case v.wide():
		k := K()
		VPMOVB2M(a[0], k)
		KMOVQ(k, signs)
	case v.neon():
		signs = v.anySign(a)
	default:
		VPMOVMSKB(v.or(a[:1], a[1:])[0], signs.As32())
	}
	TESTQ(signs, signs)
	JZ(LabelRef(skip))
	body()
	Label(skip)
}
