package ops

import (
	"context"

	"graphgen/core/sample"
	"graphgen/pycore/internal/bridge"
)

type sampleArgs struct {
	Requests []sample.Request `msgpack:"requests"`
}

type vetArgs struct {
	Queries []string `msgpack:"queries"`
}

func init() {
	onSampler("sample.read", func(s *sample.Sampler, ctx context.Context, a sampleArgs) ([][]bridge.Column, error) {
		return answerEach(a.Requests, func(r sample.Request) ([]bridge.Column, error) {
			columns, err := s.Read(ctx, r)
			return packColumns(columns), err
		})
	})
	onSampler("sample.lists", func(s *sample.Sampler, ctx context.Context, a sampleArgs) ([][]sample.List, error) {
		return answerEach(a.Requests, func(r sample.Request) ([]sample.List, error) { return s.Lists(ctx, r) })
	})
	onSampler("sample.vet", func(s *sample.Sampler, ctx context.Context, a vetArgs) ([]string, error) {
		return s.Vet(ctx, a.Queries)
	})
	onSampler("sample.count", (*sample.Sampler).Count)
	onSampler("sample.found", (*sample.Sampler).Found)
}

// onSampler is onSnapshot for a method of [sample.Sampler].
func onSampler[Args, Result any](name string, run func(*sample.Sampler, context.Context, Args) (Result, error)) {
	onSnapshot(name, func(ctx context.Context, s snapshot, args Args) (result Result, err error) {
		sampler, err := sample.New(s, s.dialect)
		if err != nil {
			return result, err
		}
		return run(sampler, ctx, args)
	})
}
