using System.Diagnostics;
using Ccc.Testing.Exploring;
using Ccc.Testing.Reports;

namespace Ccc.Testing.Suites;

/// <summary>
/// One test of a suite as a series of jobs that threads share: its plain run, and then its seeds, if it is explored.
/// Whoever finishes the last job gives the result.
/// </summary>
internal sealed class TestRun(TestCase test, TestOptions options)
{
    private readonly Lock _gate = new();
    private readonly TaskCompletionSource<TestResult> _result = new();
    private Exploration? _exploration;
    private TestResult? _plain;
    private long _start;
    private int _running;
    private bool _isExhausted;

    public Task<TestResult> Result => _result.Task;

    /// <summary>Does one job, or returns false if there is none left to start.</summary>
    public bool Work()
    {
        bool isFirst;
        long? seed;
        lock (_gate)
        {
            if (_isExhausted)
            {
                return false;
            }

            isFirst = _exploration is null;
            _start = isFirst ? Stopwatch.GetTimestamp() : _start;
            _exploration ??= new Exploration(test, options);
            seed = isFirst ? null : _exploration.TakeSeed();
            _isExhausted = !isFirst && seed is null;
            _running++;
        }

        if (isFirst)
        {
            RunPlain();
        }
        else if (seed is not null)
        {
            _exploration.Try(seed.Value);
        }

        FinishIfLast();
        return isFirst || seed is not null;
    }

    private void RunPlain()
    {
        _plain = Guarded(() => test.Run(options));
        if (_plain.Outcome != Outcome.Passed)
        {
            _exploration!.Stop();
        }
    }

    private void FinishIfLast()
    {
        lock (_gate)
        {
            if (--_running > 0 || !_isExhausted)
            {
                return;
            }
        }

        var result = Guarded(() => RunOutput.Release(_exploration!.Conclude(_plain!)));
        (_plain, _exploration) = (null, null);
        _result.SetResult(result with { Duration = Stopwatch.GetElapsedTime(_start) });
    }

    private TestResult Guarded(Func<TestResult> run)
    {
        try
        {
            return run();
        }
        catch (Exception error)
        {
            // A fault in ccc itself fails the test that met it, and the others still get their turn.
            var cause = $"{test.Path}: ccc itself failed. Please report this.\n{error}";
            return new TestResult(test.Path, Outcome.Failed, cause)
            {
                Reproduce = options.CommandToReproduce(test.Path),
            };
        }
    }
}
