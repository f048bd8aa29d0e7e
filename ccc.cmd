@dotnet run --project "%~dp0src\Ccc.Cli" -- %*
