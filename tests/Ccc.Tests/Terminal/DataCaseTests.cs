namespace Ccc.Terminal.Tests;

public class DataCaseTests
{
    public static TheoryData<string> Names => [.. DataCase.All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Case(string name) => DataCase.All[name].Check(Snapshot.After(DataCase.All[name].Input));
}
