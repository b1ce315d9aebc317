// From prices to a book's risk, with the client that NSwag generates. run.sh builds and runs it.
using System.Globalization;
using Covaria;
using Newtonsoft.Json.Linq;

var http = new HttpClient();
if (Environment.GetEnvironmentVariable("COVARIA_API_KEY") is { } key)
    http.DefaultRequestHeaders.Authorization = new("Bearer", key);
var api = new Client(http) { BaseUrl = Environment.GetEnvironmentVariable("COVARIA_URL") ?? "http://127.0.0.1:3000" };

var lines = File.ReadAllLines(args[0]).Select(line => line.Split(',')).ToArray();
var assets = lines[0][1..];
string[] Dates(string[][] rows) => rows.Select(row => row[0]).ToArray();
ICollection<double?>[] Prices(string[][] rows) =>
    rows.Select(row => row[1..].Select(cell => (double?)double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()).ToArray();

// The file's last row stands in for today's prices.
var (history, today) = (lines[1..^1], lines[^1..]);
var dataset = await api.CreateDatasetAsync(
    new() { Kind = BodyKind.Prices, Assets = assets, Dates = Dates(history), Values = Prices(history) });
var data = new AnyJobData { DatasetId = dataset.Id };

async Task<AnyGetJobResultReply> Run(AnyCreateJobBody request)
{
    var job = await api.CreateJobAsync(request);
    while (job.FinishedAt is null) job = await api.GetJobAsync(job.Id, prefer: "wait=30");
    return await api.GetJobResultAsync(job.Id);
}

var fit = await Run(new() { Type = AnyCreateJobBodyType.Fit, Data = data, Model = new() { Name = AnyModelOptionsName.Dcc } });
var dcc = JObject.FromObject(fit.Parameters).ToObject<DccParameters>();
Require(dcc.A + dcc.B < 1 && fit.Diagnostics.Converged && fit.Forecast.Covariance.Count == assets.Length);
Console.WriteLine($"DCC with a = {dcc.A:F3} and b = {dcc.B:F3}.");

var update = await api.AddObservationsAsync(
    new() { Kind = ObservationsKind.Prices, Assets = assets, Dates = Dates(today), Values = Prices(today) }, fit.ModelId);
var forecast = await api.GetForecastAsync(fit.ModelId);
var risk = await api.MeasureRiskAsync(new() { Weights = new Dictionary<string, double> { [assets[0]] = 1 } }, fit.ModelId);
Require(update.Version == 2 && Math.Abs(risk.Volatility / forecast.Volatility.First() - 1) < 1e-9);
Console.WriteLine($"99% value at risk of {assets[0]} after {update.AsOf}: {risk.ValueAtRisk:P2}");

// A field that takes one number or one for each asset is an object.
var portfolio = await api.BuildPortfolioAsync(new() { LongOnly = true, MaxWeight = 0.2 }, fit.ModelId);
Require(portfolio.Weights.Max() < 0.2 + 1e-9);

var backtest = await Run(new()
{
    Type = AnyCreateJobBodyType.Backtest,
    Data = data,
    Window = 1100,
    Models = [new() { Name = AnyBacktestModelName.Ewma }, new() { Name = AnyBacktestModelName.Sample }],
});
Require(backtest.Models.Count == 2 && (await api.GetModelAsync(fit.ModelId)).ExpiresAt > DateTimeOffset.Now);

try
{
    await api.GetForecastAsync("no-such-model");
    Require(false);
}
catch (ApiException<Problem> refusal)
{
    Console.WriteLine($"A refusal is typed too: {refusal.Result.Code}.");
}

static void Require(bool holds)
{
    if (!holds) throw new InvalidOperationException("An answer is not as it should be.");
}
