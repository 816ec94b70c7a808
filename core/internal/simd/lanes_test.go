package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomLanes(rng *rand.Rand, n int) []Lanes {
	rows := make([]Lanes, n)
	for i := range rows {
		for lane := range rows[i] {
			rows[i][lane] = rng.NormFloat64()
		}
	}
	return rows
}

func TestKernelsOnLanesAgreeWithTheirTwins(t *testing.T) {
	for name := range instructionSets {
		rng := rand.New(rand.NewPCG(1, 2))
		for trial := range 200 {
			n := trial % 23
			x, got := randomLanes(rng, 64), randomLanes(rng, n)
			want := slices.Clone(got)
			agree := func(kernel string, sameResult bool) {
				t.Helper()
				if !sameResult || !slices.Equal(got, want) {
					t.Fatalf("%s, trial %d: %s differs from its twin", name, trial, kernel)
				}
			}
			lists, factors, words := Lists{Offsets: []int64{0}}, make([]float64, n), make([]uint64, n)
			var short []uint16
			for i := range n {
				for range rng.IntN(9) {
					lists.Indexes = append(lists.Indexes, rng.Uint32N(64))
					if trial%2 == 0 {
						lists.Weights = append(lists.Weights, rng.NormFloat64())
					}
				}
				lists.Offsets = append(lists.Offsets, int64(len(lists.Indexes)))
				factors[i], words[i] = float64(rng.IntN(4))/3, rng.Uint64()
				short = append(short, uint16(rng.IntN(64)))
			}
			AddLists(got, x, lists)
			agree("AddLists", sumListsPortable(want, x, lists.Offsets, lists.Indexes, lists.Weights, true))
			Combine(got, 0.3, x, -1.7)
			combinePortable(want, x, 0.3, -1.7)
			agree("Combine", true)
			agree("SubtractRows", SubtractRows(got, x, factors, factors) == subtractRowsPortable(want, x, factors, factors))
			new(LaneSubsets).AddAndPrefetch(got, words, x[:trial%17*4], x, lists.Indexes)
			addLaneSubsetsPortable(want, words, x[:trial%17*4], new(LaneSubsets))
			agree("LaneSubsets", true)
			if n > 0 {
				accurate, _ := subtractListPortable(&want[0], x, short)
				agree("SubtractList", SubtractList(&got[0], x, short) == accurate)
			}
			SumLists(got, x, lists)
			agree("SumLists", sumListsPortable(want, x, lists.Offsets, lists.Indexes, lists.Weights, false))
			stride, skip := Width+trial%9, trial%2
			CopyRows(Flat(got)[min(skip, n):], Width, Flat(x), stride, n-skip)
			copyRowsPortable(Flat(want)[min(skip, n):], Flat(x), Width, stride, n-skip)
			agree("CopyRows", true)
			ScaleRows(got, x, factors)
			scaleRowsPortable(want, x, factors)
			agree("ScaleRows", true)
		}
	}
}

func TestSubtractingReportsALaneThatIsNotANumber(t *testing.T) {
	for name := range instructionSets {
		for lane := range Width {
			x := make([]Lanes, 1)
			x[0][lane] = math.Inf(1)
			first, second := slices.Clone(x), x[0]
			if SubtractRows(first, x, []float64{1}, []float64{1}) != 0 || SubtractList(&second, x, []uint16{0}) {
				t.Errorf("%s: infinity less infinity passed in lane %d", name, lane)
			}
		}
	}
}

func TestListsBeyondTheirArraysPanic(t *testing.T) {
	x := make([]Lanes, 2)
	for name := range instructionSets {
		for what, call := range map[string]func(){
			"an index":    func() { AddList(new(Lanes), x, []uint32{2}, nil) },
			"a weight":    func() { AddList(new(Lanes), x, []uint32{0, 1}, []float64{1}) },
			"an offset":   func() { SumLists(x[:1], x, Lists{Offsets: []int64{0, 2}, Indexes: []uint32{0}}) },
			"a short one": func() { SubtractList(new(Lanes), x, []uint16{2}) },
		} {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("%s: %s out of range did not panic", name, what)
					}
				}()
				call()
			}()
		}
	}
}
