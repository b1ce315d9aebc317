// Generated from openapi/openapi.json by `npm run openapi`. Do not edit.
export interface paths {
    "/healthz": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Whether this API process is alive */
        get: operations["getHealth"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/readyz": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Whether the store has room for new work and is fit for it, and a worker is alive */
        get: operations["getReadiness"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/readyz/reads": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Whether stored records can be read
         * @description The probe for a load balancer: it needs no worker.
         */
        get: operations["getReadReadiness"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/metrics": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Prometheus metrics
         * @description With API keys, this needs the administrator’s key if there is one, and else any key, which sees only its own models.
         */
        get: operations["getMetrics"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/estimators": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the models and their options */
        get: operations["listEstimators"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/datasets": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List datasets */
        get: operations["listDatasets"];
        put?: never;
        /**
         * Upload prices or returns
         * @description Takes CSV, xlsx, xls, JSON, JSON Lines, Parquet or Arrow, plain, in gzip or in zip. A multipart form may hold several files, which are joined by date, and the options as fields.
         */
        post: operations["createDataset"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/datasets/join": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Join datasets by date */
        post: operations["joinDatasets"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/datasets/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Describe a dataset */
        get: operations["getDataset"];
        put?: never;
        post?: never;
        /** Delete a dataset */
        delete: operations["deleteDataset"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/datasets/{id}/returns": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Download a dataset’s returns */
        get: operations["getReturns"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/datasets/{id}/spans": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List where each asset’s values begin and end */
        get: operations["getSpans"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List jobs */
        get: operations["listJobs"];
        put?: never;
        /** Submit a job */
        post: operations["createJob"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Poll a job */
        get: operations["getJob"];
        put?: never;
        post?: never;
        /** Delete a job and its result, cancelling it first */
        delete: operations["deleteJob"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/result": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Fetch a job’s result */
        get: operations["getJobResult"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/events": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Follow a job as server-sent events */
        get: operations["streamJobEvents"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/cancel": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Cancel a job */
        post: operations["cancelJob"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/models": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List fitted models */
        get: operations["listModels"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/models/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Describe a fitted model */
        get: operations["getModel"];
        put?: never;
        post?: never;
        /** Delete a fitted model */
        delete: operations["deleteModel"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/models/{id}/suspects": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a model’s suspect values */
        get: operations["getSuspects"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/models/{id}/events": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a model’s scheduled events */
        get: operations["listEvents"];
        put?: never;
        /**
         * Add, move and remove a model’s scheduled events
         * @description The body is JSON, or a file with the columns `date` and any of `asset`, `time` and `kind`: raw, or as the part `file` of a form.
         */
        post: operations["changeEvents"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/models/{id}/forecast": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Forecast from a model as it stands */
        get: operations["getForecast"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/models/{id}/conditional": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Forecast some assets given the others */
        post: operations["getConditionalForecast"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/models/{id}/path": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Page through a model’s in-sample path */
        get: operations["getPath"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/models/{id}/portfolio": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Build a portfolio from a model’s forecast */
        post: operations["buildPortfolio"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/models/{id}/posterior": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Draw covariances from a Bayesian model, with intervals for a portfolio’s weights */
        post: operations["drawPosterior"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/models/{id}/risk": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Measure a portfolio’s risk
         * @description Takes JSON, or a positions file with its options in the query. In a multipart form the file is the part `file`, and the part `request` may hold further JSON, such as scenarios or a benchmark.
         */
        post: operations["measureRisk"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/series": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Download a backtest’s per-day series */
        get: operations["getJobSeries"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/models/{id}/observations": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Update a model with new or corrected rows
         * @description Takes JSON, or a file as an upload does. A file’s options stand in the query, and kind must be among them.
         */
        post: operations["addObservations"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/models/{id}/journal": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the changes to a model */
        get: operations["getJournal"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/models/{id}/universe": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Add, retire and rename a model’s assets */
        post: operations["changeUniverse"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        AddObservationsReply: components["schemas"]["Update"] | components["schemas"]["CompactUpdate"];
        /** @description An option that a message names. */
        Advice: {
            /** @description A field or a query parameter. A nested field has dots. */
            option: string;
            /** @description The values to choose from. */
            values?: string[];
            /** @description The text names it from this UTF-16 offset. */
            start: number;
            end: number;
        };
        /** @description The rows on which an asset has values. */
        AssetSpan: {
            asset: string;
            /** @description Its prices or returns, as uploaded. A price that was carried forward does not count. */
            count: number;
            /** @description Counted from 1. Null if it has no value. */
            firstRow: number | null;
            lastRow: number | null;
            firstDate: string | null;
            lastDate: string | null;
        };
        /** @description The factors’ contributions and specific sum to the volatility or the tracking error. */
        Attribution: {
            factors: {
                name: string;
                /**
                 * Format: double
                 * @description The profit from a unit of its return. Null for a sum of several.
                 */
                exposure: number | null;
                /** Format: double */
                contribution: number;
                /**
                 * Format: double
                 * @description Of the whole.
                 */
                share: number;
            }[];
            /**
             * Format: double
             * @description The part that is uncorrelated with every factor.
             */
            specific: number;
            /** Format: double */
            specificShare: number;
        };
        AutoParameters: {
            members: components["schemas"]["AutoParametersMembers"][];
            /** @description The members’ weights through the sample, at up to 250 points that end with the last row. */
            weightPath: {
                /** @description The number of rows seen at each point. */
                rows: number[];
                dates: string[] | null;
                /** @description One row a point, in the order of the members. */
                weights: number[][];
            };
            /** @description The factors on the blend’s variance along its leading principal components, the market’s first, and across them. */
            multipliers: {
                factors: number[];
                /** Format: double */
                residual: number;
            };
            /** Format: double */
            degreesOfFreedom: number;
            /**
             * Format: double
             * @description θ of the market’s next return, from −0.8 to 0.8. Below zero, its wild days are falls.
             */
            skew?: number;
            /** @description For each kind of event seen: the multiple of a variance that it adds to its row and to the next, if its time is known and if not. `count` is the decayed number of events behind that. */
            events?: {
                kind: string;
                /** @enum {string} */
                raises: "specific" | "market" | "rest";
                /** Format: double */
                count: number;
                timed: number[];
                untimed: number[];
            }[];
            /** @description At the end of the fit: each asset that is forecast as a weighted sum of others, plus a tracking error. */
            ties?: {
                asset: string;
                sources: string[];
                weights: number[];
            }[];
        };
        AutoParametersMembers: components["schemas"]["AutoParametersMembersIewma"] | components["schemas"]["AutoParametersMembersEwma"] | components["schemas"]["AutoParametersMembersSpecificVariance"] | components["schemas"]["AutoParametersMembersDynamicFactor"];
        AutoParametersMembersDynamicFactor: {
            /** @constant */
            name: "dynamic-factor";
            /**
             * Format: double
             * @description Its share of the next forecast.
             */
            weight: number;
        };
        AutoParametersMembersEwma: {
            /** @constant */
            name: "ewma";
            /** Format: double */
            halfLife: number;
            /**
             * Format: double
             * @description Its share of the next forecast.
             */
            weight: number;
        };
        AutoParametersMembersIewma: {
            /** @constant */
            name: "iewma";
            /** Format: double */
            volatilityHalfLife: number;
            /** Format: double */
            correlationHalfLife: number;
            /**
             * Format: double
             * @description Its share of the next forecast.
             */
            weight: number;
        };
        /** @description A diagonal matrix: the moving variance of what the other assets left unexplained of each return. */
        AutoParametersMembersSpecificVariance: {
            /** @constant */
            name: "specific-variance";
            /** Format: double */
            halfLife: number;
            /**
             * Format: double
             * @description Its share of the next forecast.
             */
            weight: number;
        };
        BacktestModel: components["schemas"]["BacktestModelAuto"] | components["schemas"]["BacktestModelSample"] | components["schemas"]["BacktestModelLedoitWolf"] | components["schemas"]["BacktestModelOas"] | components["schemas"]["BacktestModelQis"] | components["schemas"]["BacktestModelEwma"] | components["schemas"]["BacktestModelIewma"] | components["schemas"]["BacktestModelCmIewma"] | components["schemas"]["BacktestModelCcc"] | components["schemas"]["BacktestModelDcc"] | components["schemas"]["BacktestModelOGarch"] | components["schemas"]["BacktestModelGoGarch"] | components["schemas"]["BacktestModelHypersphericalGarch"] | components["schemas"]["BacktestModelBekk"] | components["schemas"]["BacktestModelSparseBekk"] | components["schemas"]["BacktestModelBmdc"] | components["schemas"]["BacktestModelPenalizedCholesky"] | components["schemas"]["BacktestModelCholeskyGarch"] | components["schemas"]["BacktestModelBayesianCholesky"] | components["schemas"]["BacktestModelSparseMsv"] | components["schemas"]["BacktestModelGraphicalLasso"] | components["schemas"]["BacktestModelGraphical"] | components["schemas"]["BacktestModelGraphicalDlm"] | components["schemas"]["BacktestModelSparseFactor"] | components["schemas"]["BacktestModelDynamicFactor"];
        /** @description The default: moving averages and factors, blended by how well each has forecast. It takes gaps and any width. */
        BacktestModelAuto: {
            /**
             * @description This model’s next row is always a Student-t.
             * @enum {string}
             */
            distribution?: "student";
            /** @constant */
            name: "auto";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description GARCH(1,1) variances with stochastic Cholesky correlations, by Markov chain Monte Carlo. For a few assets. */
        BacktestModelBayesianCholesky: {
            /**
             * Format: double
             * @description The Bayesian lasso’s λ: each τ² is exponential with mean 2/λ². Larger values steady the correlations.
             * @default 1
             */
            lambda?: number;
            /**
             * @description What the coefficients revert to: all to one level, or each to its sample value plus a shared shift.
             * @default common
             * @enum {string}
             */
            target?: "common" | "sample";
            /**
             * @description Flat in log ω and log α, or in ω and α. The flat one’s intervals miss the truth too often.
             * @default log-flat
             * @enum {string}
             */
            garchPrior?: "log-flat" | "flat";
            /**
             * @description The length of each chain, with its burn-in.
             * @default 10000
             */
            iterations?: number;
            /** @description The first iterations, which are discarded (default: a quarter). */
            burnIn?: number;
            /**
             * @description The number of chains. They are spread over the workers.
             * @default 2
             */
            chains?: number;
            /**
             * Format: double
             * @description The mass of each posterior interval.
             * @default 0.95
             */
            credibleLevel?: number;
            /**
             * @description The draws of the coefficients over which forecasts and updates average.
             * @default 256
             */
            particles?: number;
            /**
             * Format: double
             * @description The cap on α + β of each variance.
             * @default 0.999
             */
            maxPersistence?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "bayesian-cholesky";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Multivariate GARCH(1,1) in the BEKK form: scalar, diagonal or full. */
        BacktestModelBekk: {
            /**
             * @description A and B are multiples of the identity, diagonal, or full. Only the full form has spillovers.
             * @default diagonal
             * @enum {string}
             */
            form?: "scalar" | "diagonal" | "full";
            /**
             * @description The distribution of the shocks. A Student-t has its degrees of freedom estimated.
             * @default normal
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /**
             * @description Fix the long-run covariance at the sample’s, instead of estimating C.
             * @default false
             */
            varianceTargeting?: boolean;
            /**
             * Format: double
             * @description The cap on persistence, the spectral radius of A ⊗ A + B ⊗ B.
             * @default 0.99999
             */
            maxPersistence?: number;
            /**
             * @description Also report robust standard errors.
             * @default false
             */
            standardErrors?: boolean;
            /** @constant */
            name: "bekk";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Diagonal BEKK whose parameters drift, learned row by row with a particle filter. */
        BacktestModelBmdc: {
            /**
             * @description The filter. That of Wu, Hernández-Lobato and Ghahramani (2013), printed, reports drift sizes that stay near the option drift, whatever the data.
             * @default tempered
             * @enum {string}
             */
            method?: "tempered" | "printed";
            /**
             * @description The number of particles in each filter.
             * @default 4000
             */
            particles?: number;
            /** @description Independent filters, run on any workers and pooled with equal weights. Default 1; from 5 assets, up to 3 tempered ones within 12,000 particles. */
            filters?: number;
            /**
             * @description The distribution of the shocks. With normal, a crash leaves few particles, and the answer varies with the seed.
             * @default student
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /**
             * Format: double
             * @description The prior standard deviation of the drift sizes at the first row, for assets of unit variance. 0 keeps the parameters constant.
             * @default 0.005
             */
            drift?: number;
            /**
             * Format: double
             * @description For the tempered filter: the share of each step’s variance that all assets have in common. Default 0.5. With 0 the steps are independent, as the printed filter’s are.
             */
            sharedDrift?: number;
            /**
             * Format: double
             * @description Liu and West’s a: the share of its drift sizes that a particle keeps each time that it is resampled.
             * @default 0.95
             */
            shrinkage?: number;
            /**
             * Format: double
             * @description The probability within the paths’ bands.
             * @default 0.95
             */
            credibleLevel?: number;
            /** @constant */
            name: "bmdc";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description GARCH(1,1) variances with a constant correlation. With one asset it is plain GARCH(1,1). */
        BacktestModelCcc: {
            /**
             * @description The distribution of the shocks. A Student-t has its degrees of freedom estimated.
             * @default normal
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /**
             * @description The long-run correlation: that of the residuals, or with qis its nonlinear shrinkage (DCC-NL).
             * @default sample
             * @enum {string}
             */
            target?: "sample" | "qis";
            /**
             * @description Each variance’s model: GARCH(1,1) (the default), or GJR, in which falls and rises weigh differently.
             * @enum {string}
             */
            margins?: "garch" | "gjr";
            /**
             * Format: double
             * @description The cap on α + β of each variance.
             * @default 0.999
             */
            maxPersistence?: number;
            /**
             * @description Estimate each asset’s constant mean together with its GARCH.
             * @default false
             */
            jointMean?: boolean;
            /**
             * @description The first variance: the residuals’ mean square m, or with presample ω + (α + β)m.
             * @default mean-square
             * @enum {string}
             */
            varianceStart?: "mean-square" | "presample";
            /**
             * @description Also report robust standard errors.
             * @default false
             */
            standardErrors?: boolean;
            /** @constant */
            name: "ccc";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Lasso regressions of each asset on those before it, with log-GARCH innovations, averaged over orders of the assets. */
        BacktestModelCholeskyGarch: {
            /**
             * @description Average over random orders of the assets, or use one: the data’s, BIC’s or the best permutation algorithm’s.
             * @default average
             * @enum {string}
             */
            order?: "average" | "given" | "bic" | "bpa";
            /**
             * @description The number of random orders to average.
             * @default 100
             */
            permutations?: number;
            /**
             * @description What is averaged: the orders’ covariances, or as printed their T and D. Default: covariances, or factors for the median.
             * @enum {string}
             */
            averaging?: "covariances" | "factors";
            /**
             * @description How the orders are averaged, entry by entry.
             * @default mean
             * @enum {string}
             */
            statistic?: "mean" | "median";
            /**
             * @description Rescale so that squared returns over their variances average one in sample, for each asset and the market.
             * @default true
             */
            calibrate?: boolean;
            /**
             * @description How each asset is regressed on those before it.
             * @default lasso
             * @enum {string}
             */
            regression?: "lasso" | "least-squares";
            /**
             * @description The folds that choose the penalty of each lasso.
             * @default 10
             */
            folds?: number;
            /**
             * @description The model of each innovation’s variance: asymmetric log-GARCH, GARCH(1,1), or none.
             * @default log-garch
             * @enum {string}
             */
            variance?: "log-garch" | "garch" | "constant";
            /**
             * @description u: the past log-variances in a log-GARCH.
             * @default 1
             */
            varianceLags?: number;
            /**
             * @description v: the past shocks in a log-GARCH.
             * @default 1
             */
            shockLags?: number;
            /**
             * Format: double
             * @description Added to a squared shock before its logarithm, as a share of its mean square, so that zeros do no harm.
             * @default 0.02
             */
            offset?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "cholesky-garch";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Several iterated EWMAs, from fast to slow, blended by their likelihood over the latest rows. */
        BacktestModelCmIewma: {
            /** @description The half-lives of each iterated EWMA. Default: `[{"volatilityHalfLife":10,"correlationHalfLife":21},{"volatilityHalfLife":21,"correlationHalfLife":63},{"volatilityHalfLife":63,"correlationHalfLife":125},{"volatilityHalfLife":125,"correlationHalfLife":250},{"volatilityHalfLife":250,"correlationHalfLife":500}]`. */
            members?: {
                /**
                 * Format: double
                 * @description The number of rows after which a squared return counts half.
                 * @default 63
                 */
                volatilityHalfLife?: number;
                /**
                 * Format: double
                 * @description The same for the products of standardised returns.
                 * @default 250
                 */
                correlationHalfLife?: number;
            }[];
            /**
             * @description The number of latest rows whose likelihood sets the weights.
             * @default 10
             */
            lookback?: number;
            /**
             * Format: double
             * @description The share by which the first member’s variances are raised.
             * @default 0.05
             */
            inflation?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "cm-iewma";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description GARCH(1,1) variances with dynamic conditional correlations. */
        BacktestModelDcc: {
            /**
             * @description The distribution of the shocks. A Student-t has its degrees of freedom estimated.
             * @default normal
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /**
             * @description The long-run correlation: that of the residuals, or with qis its nonlinear shrinkage (DCC-NL).
             * @default sample
             * @enum {string}
             */
            target?: "sample" | "qis";
            /**
             * @description Each variance’s model: GARCH(1,1) (the default), or GJR, in which falls and rises weigh differently.
             * @enum {string}
             */
            margins?: "garch" | "gjr";
            /**
             * Format: double
             * @description The cap on α + β of each variance.
             * @default 0.999
             */
            maxPersistence?: number;
            /**
             * @description Estimate each asset’s constant mean together with its GARCH.
             * @default false
             */
            jointMean?: boolean;
            /**
             * @description The first variance: the residuals’ mean square m, or with presample ω + (α + β)m.
             * @default mean-square
             * @enum {string}
             */
            varianceStart?: "mean-square" | "presample";
            /**
             * @description Also report robust standard errors.
             * @default false
             */
            standardErrors?: boolean;
            /**
             * @description What a and b maximise: the full likelihood (default up to 50 assets), or a sum over pairs of assets.
             * @enum {string}
             */
            likelihood?: "full" | "composite";
            /** @description Let joint falls raise correlations more than joint rises do, by a weight g (aDCC; default false). */
            asymmetric?: boolean;
            /**
             * @description With 1, for large panels: a GARCH for the market, and a DCC by the composite likelihood for what it leaves.
             * @default 0
             */
            factors?: number;
            /** @constant */
            name: "dcc";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Moving loadings on statistical factors, plus specific variances: for thousands of assets, with gaps. */
        BacktestModelDynamicFactor: {
            /**
             * @description This model’s next row is always a Student-t.
             * @enum {string}
             */
            distribution?: "student";
            /** @constant */
            name: "dynamic-factor";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description The exponentially weighted moving average of the returns’ outer products. */
        BacktestModelEwma: {
            /**
             * Format: double
             * @description The number of rows after which a row counts half.
             * @default 125
             */
            halfLife?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "ewma";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Generalised orthogonal GARCH: a GARCH(1,1) for each independent component of the returns. */
        BacktestModelGoGarch: {
            /**
             * @description The most steps of the search for independence.
             * @default 2000
             */
            iterations?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "go-garch";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description A Bayesian Gaussian graphical model, its graph found by shotgun stochastic search. */
        BacktestModelGraphical: {
            /** @description A fixed graph, as pairs of asset names or by name. With it there is no search. */
            graph?: components["schemas"]["BacktestModelGraphicalGraphKeyword"] | [
                string,
                string
            ][];
            /**
             * @description The shotgun stochastic search, or a Markov chain to compare it with.
             * @default shotgun
             * @enum {string}
             */
            search?: "shotgun" | "metropolis" | "gibbs";
            /** @description For each chain: shotgun steps, or Metropolis or Gibbs sweeps of as many proposals as there are pairs of assets. The default depends on the number of assets. */
            iterations?: number;
            /** @description For decomposable graphs: the most times that each chain is heated and cooled. It stops once the chains agree. Default: up to 40, within about 50 s of one thread; or 1 for Metropolis and Gibbs, and if iterations, neighbours, retain or annealing is given. */
            rounds?: number;
            /** @description Independent chains, which run on any workers. Their results are pooled, and their agreement is reported. Default 16 for the decomposable shotgun, and 4 for the other searches. */
            chains?: number;
            /** @description F1: how many neighbours, drawn at random, a shotgun step scores. Default all, or at most 500 unrestricted ones. */
            neighbours?: number;
            /** @description F2: among how many of the best scored neighbours a shotgun step chooses. Default all. */
            retain?: number;
            /**
             * Format: double
             * @description The power to which a step raises posterior probabilities. By default the decomposable shotgun cools on a schedule, and the other searches use 1.
             */
            annealing?: number;
            /** @description How many times, before each step of the decomposable shotgun, to propose moving a branch of the graph from one asset to another. Default 16, or 0 if neighbours, retain or annealing is given. */
            transfers?: number;
            /** @description The first graph. Default "empty", or for unrestricted graphs "decomposable": the best that a decomposable search finds. */
            start?: components["schemas"]["BacktestModelGraphicalStartKeyword"] | [
                string,
                string
            ][];
            /** @description The most assets that a search may join all to each other. Default rows − 1. */
            maxCliqueSize?: number;
            /**
             * @description How many of the best graphs to list.
             * @default 10
             */
            topGraphs?: number;
            /**
             * @description Which graphs to search. Unrestricted ones need Monte Carlo scores, and suit a few dozen assets.
             * @default decomposable
             * @enum {string}
             */
            graphs?: "decomposable" | "unrestricted";
            /**
             * @description 1 takes the market out first. An edge then means dependence given the market and all other assets.
             * @default 0
             */
            factors?: number;
            /** @description The hyper-inverse Wishart prior on the covariance, and the Bernoulli prior on the edges. */
            prior?: {
                /**
                 * Format: double
                 * @description b in the prior HIW(b, τI).
                 * @default 3
                 */
                degreesOfFreedom?: number;
                /**
                 * Format: double
                 * @description τ in the prior HIW(b, τI) of the standardised returns.
                 * @default 1
                 */
                scale?: number;
                /**
                 * Format: double
                 * @description The prior probability of each edge. Default 2/(assets − 1), at most 0.5.
                 */
                edgeProbability?: number;
            };
            /**
             * @description Draws for each constant of an incomplete prime component. The best graphs get 25 times as many.
             * @default 128
             */
            monteCarloDraws?: number;
            /**
             * @description The forecast: the posterior mean covariance averaged over graphs, or that of the best graph.
             * @default average
             * @enum {string}
             */
            estimate?: "average" | "best";
            /**
             * @description Posterior draws of the covariance, for credible intervals.
             * @default 1000
             */
            draws?: number;
            /**
             * Format: double
             * @description The probability within a credible interval.
             * @default 0.95
             */
            credibleLevel?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "graphical";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description A matrix dynamic linear model whose discounted covariance follows a decomposable graph. */
        BacktestModelGraphicalDlm: {
            /** @description A fixed graph, as pairs of asset names or by name. With it there is no search. */
            graph?: components["schemas"]["BacktestModelGraphicalDlmGraphKeyword"] | [
                string,
                string
            ][];
            /**
             * @description The shotgun stochastic search, or a Markov chain to compare it with.
             * @default shotgun
             * @enum {string}
             */
            search?: "shotgun" | "metropolis" | "gibbs";
            /** @description For each chain: shotgun steps, or Metropolis or Gibbs sweeps of as many proposals as there are pairs of assets. The default depends on the number of assets. */
            iterations?: number;
            /** @description For decomposable graphs: the most times that each chain is heated and cooled. It stops once the chains agree. Default: up to 40, within about 50 s of one thread; or 1 for Metropolis and Gibbs, and if iterations, neighbours, retain or annealing is given. */
            rounds?: number;
            /** @description Independent chains, which run on any workers. Their results are pooled, and their agreement is reported. Default 16 for the decomposable shotgun, and 4 for the other searches. */
            chains?: number;
            /** @description F1: how many neighbours, drawn at random, a shotgun step scores. Default all, or at most 500 unrestricted ones. */
            neighbours?: number;
            /** @description F2: among how many of the best scored neighbours a shotgun step chooses. Default all. */
            retain?: number;
            /**
             * Format: double
             * @description The power to which a step raises posterior probabilities. By default the decomposable shotgun cools on a schedule, and the other searches use 1.
             */
            annealing?: number;
            /** @description How many times, before each step of the decomposable shotgun, to propose moving a branch of the graph from one asset to another. Default 16, or 0 if neighbours, retain or annealing is given. */
            transfers?: number;
            /** @description The search’s first graph. Default "empty". */
            start?: components["schemas"]["BacktestModelGraphicalDlmStartKeyword"] | [
                string,
                string
            ][];
            /** @description The most assets that a search may join all to each other. Default rows − 1. */
            maxCliqueSize?: number;
            /**
             * @description How many of the best graphs to list.
             * @default 10
             */
            topGraphs?: number;
            /**
             * @description Whether each asset has a local level. Without it the mean is known: the job’s sample or zero mean.
             * @default true
             */
            level?: boolean;
            /** @description Assets, such as market factors, on whose returns of the same row all others are regressed. They stay out of the graph. */
            regressors?: string[];
            /**
             * Format: double
             * @description The share of information about levels and slopes that survives a row. Default: tuned.
             */
            stateDiscount?: number;
            /**
             * Format: double
             * @description δ: the share of information about the covariance that survives a row. Default: tuned.
             */
            varianceDiscount?: number;
            /**
             * @description What tuned discounts maximise: the normal log score of the forecast covariances, or the model’s own likelihood, which gives up accuracy of the covariance for heavier tails.
             * @default covariance
             * @enum {string}
             */
            tuning?: "covariance" | "density";
            /** @description Whether the forecast gains the common shock that the minimum-variance portfolio’s past errors call for. Default true. */
            calibrate?: boolean;
            /** @description The prior before the first row, and the Bernoulli prior on the edges. */
            prior?: {
                /**
                 * Format: double
                 * @description b₀ in the prior HIW(b₀, τI).
                 * @default 3
                 */
                degreesOfFreedom?: number;
                /**
                 * Format: double
                 * @description τ in the prior HIW(b, τI) of the standardised returns.
                 * @default 1
                 */
                scale?: number;
                /**
                 * Format: double
                 * @description The prior probability of each edge. Default 2/(assets − 1), at most 0.5.
                 */
                edgeProbability?: number;
                /**
                 * Format: double
                 * @description C₀: the prior variance of a level or slope, as a multiple of the error variance.
                 * @default 1
                 */
                stateVariance?: number;
            };
            /**
             * @description How many of the best graphs the forecast mixes. Every new row updates their probabilities.
             * @default 5
             */
            mixture?: number;
            /**
             * @description At how many evenly spaced rows to report estimates given all the data.
             * @default 0
             */
            smoothing?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "graphical-dlm";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @enum {string} */
        BacktestModelGraphicalDlmGraphKeyword: "empty" | "full";
        /** @enum {string} */
        BacktestModelGraphicalDlmStartKeyword: "empty" | "full";
        /** @enum {string} */
        BacktestModelGraphicalGraphKeyword: "empty" | "full";
        /** @description A sparse precision matrix by an L1 penalty on the inverse correlations. */
        BacktestModelGraphicalLasso: {
            /**
             * Format: double
             * @description The penalty on the off-diagonal entries of the inverse correlation matrix. Default: cross-validated.
             */
            lambda?: number;
            /**
             * @description The folds of the cross-validation, each a stretch of time.
             * @default 5
             */
            folds?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "graphical-lasso";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @enum {string} */
        BacktestModelGraphicalStartKeyword: "empty" | "full" | "decomposable";
        /** @description Asymmetric log-GARCH variances with a constant correlation, given by its hyperspherical angles. */
        BacktestModelHypersphericalGarch: {
            /**
             * @description u: the past log-variances in a log-GARCH.
             * @default 1
             */
            varianceLags?: number;
            /**
             * @description v: the past shocks in a log-GARCH.
             * @default 1
             */
            shockLags?: number;
            /**
             * Format: double
             * @description Added to a squared shock before its logarithm, as a share of its mean square, so that zeros do no harm.
             * @default 0.02
             */
            offset?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "hyperspherical-garch";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Iterated EWMA: one moving average for the volatilities, and a slower one for the correlations. */
        BacktestModelIewma: {
            /**
             * Format: double
             * @description The number of rows after which a squared return counts half.
             * @default 63
             */
            volatilityHalfLife?: number;
            /**
             * Format: double
             * @description The same for the products of standardised returns.
             * @default 250
             */
            correlationHalfLife?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "iewma";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description The sample covariance shrunk linearly towards a simple target, by an intensity that the data decide. */
        BacktestModelLedoitWolf: {
            /**
             * @description What to shrink towards. The single factor is the equal-weight portfolio.
             * @default identity
             * @enum {string}
             */
            target?: "identity" | "constant-correlation" | "single-factor";
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "ledoit-wolf";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Orthogonal GARCH: a GARCH(1,1) for each principal component of the correlations. */
        BacktestModelOGarch: {
            /** @description The leading components that get a GARCH (default and at most: all). The rest keep their variance. */
            factors?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "o-garch";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Oracle approximating shrinkage towards a multiple of the identity, derived for normal returns. */
        BacktestModelOas: {
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "oas";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description A constant covariance from penalised regressions of each asset on those before it. The order of the assets matters. */
        BacktestModelPenalizedCholesky: {
            /**
             * @description l1 sets coefficients of the factor to zero; l2 shrinks them all.
             * @default l1
             * @enum {string}
             */
            penalty?: "l1" | "l2";
            /**
             * Format: double
             * @description The penalty’s weight against −2 × the summed log-likelihood of standardised returns. Default: tuned.
             */
            lambda?: number;
            /**
             * @description How lambda is chosen: by the likelihood of held-out rows, or by generalised cross-validation.
             * @default cross-validation
             * @enum {string}
             */
            tuning?: "cross-validation" | "gcv";
            /**
             * @description The folds of the cross-validation.
             * @default 5
             */
            folds?: number;
            /** @description Take the variances and the market factor from the sample, and the rest from the estimate (default false: Huang’s estimate). */
            calibrate?: boolean;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "penalized-cholesky";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Quadratic-inverse shrinkage: each eigenvalue of the sample covariance is corrected on its own. */
        BacktestModelQis: {
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "qis";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description The sample covariance: every row counts alike. */
        BacktestModelSample: {
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "sample";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Full BEKK that keeps only the spillovers which the data support, each with its test statistic. */
        BacktestModelSparseBekk: {
            /**
             * @description Keep the spillovers that pass a test, or those that survive the L1 penalty of Yao, Zou and Xing (2024). Default: stepwise, unless an option of the lasso is given.
             * @enum {string}
             */
            selection?: "stepwise" | "lasso";
            /**
             * Format: double
             * @description For stepwise selection. The nominal chance of any false edge, shared among all the possible ones.
             * @default 0.01
             */
            significance?: number;
            /**
             * Format: double
             * @description For the lasso. The penalty’s weight beside the mean log-likelihood per row, for assets in penaltyUnit. Default: tuned.
             */
            lambda?: number;
            /**
             * @description For the lasso. The criterion that chooses lambda on the held-out rows.
             * @default bic
             * @enum {string}
             */
            tuning?: "bic" | "aic";
            /**
             * Format: double
             * @description For the lasso. The share of rows, the latest, on which lambda is chosen.
             * @default 0.2
             */
            holdOut?: number;
            /**
             * @description For the lasso. The number of values on the path.
             * @default 15
             */
            lambdaCount?: number;
            /**
             * Format: double
             * @description For the lasso. The path’s smallest lambda over its largest.
             * @default 0.05
             */
            lambdaRatio?: number;
            /**
             * @description For the lasso. Go on to the smallest lambda even after the criterion has clearly turned worse.
             * @default false
             */
            wholePath?: boolean;
            /**
             * @description For the lasso. Also penalise C off its diagonal, as Yao, Zou and Xing (2024) do. Correlation then shows up as spillover.
             * @default false
             */
            penalizeIntercept?: boolean;
            /**
             * @description For the lasso. Penalise the parameters of assets scaled to unit variance or, as Yao, Zou and Xing (2024) do, those in the data’s unit.
             * @default deviation
             * @enum {string}
             */
            penaltyUnit?: "deviation" | "data";
            /**
             * @description The most steps of the final search. Each fit that is only compared gets a quarter of them.
             * @default 900
             */
            iterations?: number;
            /**
             * @description The distribution of the shocks. Default: normal, but student for stepwise selection where one row holds over half of an asset’s variance.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /**
             * Format: double
             * @description The cap on persistence, the spectral radius of A ⊗ A + B ⊗ B.
             * @default 0.99999
             */
            maxPersistence?: number;
            /** @constant */
            name: "sparse-bekk";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Latent and observed factors with sparse loadings, found by an evolutionary search and Gibbs sampling. */
        BacktestModelSparseFactor: {
            /**
             * @description Whether to add and drop factors and assets, or to keep the starting ones.
             * @default evolutionary
             * @enum {string}
             */
            search?: "evolutionary" | "none";
            /**
             * @description Whether the search weighs rows as a Student-t does, so that large rows do not pass for factors. With false it is that of Carvalho (2006).
             * @default true
             */
            robust?: boolean;
            /** @description The number of factors to start with (default: one for each founder, or else 1). */
            factors?: number;
            /** @description Assets that define the first factors: each loads positively on its own and on no later one. */
            founders?: string[];
            /** @description The assets that the search grows from (default: all). */
            startingAssets?: string[];
            /** @description Columns of the data, such as a market index, that act as observed factors under the same prior. */
            regressors?: string[];
            /**
             * @description The search adds no factor beyond this many.
             * @default 30
             */
            maxFactors?: number;
            /** @description The search adds no asset beyond this many. */
            maxAssets?: number;
            /**
             * @description The most assets that one step adds.
             * @default 10
             */
            assetsPerStep?: number;
            /**
             * Format: double
             * @description The inclusion probability above which the search counts an asset as loading on a factor.
             * @default 0.95
             */
            threshold?: number;
            /** @description How many assets must load on a factor for it to be kept (default 2, or 3 beyond 50 assets). */
            minAssetsPerFactor?: number;
            /**
             * @description How assets outside the model are rated: by one regression for each factor, or by an auxiliary chain.
             * @default shortcut
             * @enum {string}
             */
            screening?: "shortcut" | "sampler";
            /**
             * @description The length of each of the search’s chains, half of it burn-in.
             * @default 600
             */
            searchIterations?: number;
            /**
             * @description The length of each chain, with its burn-in.
             * @default 4000
             */
            iterations?: number;
            /** @description The first iterations, which are discarded (default: a quarter). */
            burnIn?: number;
            /**
             * @description The number of chains. They are spread over the workers.
             * @default 2
             */
            chains?: number;
            /**
             * Format: double
             * @description The mass of each posterior interval.
             * @default 0.95
             */
            credibleLevel?: number;
            /** @description The sparsity prior, for returns of unit variance. */
            prior?: {
                /**
                 * Format: double
                 * @description r: the prior mean of ρ, the share of assets that may load on a factor.
                 * @default 0.001
                 */
                baseRate?: number;
                /**
                 * Format: double
                 * @description s: as how many assets that prior counts.
                 * @default 200
                 */
                baseRateWeight?: number;
                /**
                 * Format: double
                 * @description m: the chance that an asset that may load does so.
                 * @default 0.9
                 */
                inclusionMean?: number;
                /**
                 * Format: double
                 * @description a in τ ~ b/χ²(a), where τ is the variance of a factor’s non-zero loadings.
                 * @default 5
                 */
                loadingDegreesOfFreedom?: number;
                /**
                 * Format: double
                 * @description b in τ ~ b/χ²(a).
                 * @default 1
                 */
                loadingScale?: number;
                /**
                 * Format: double
                 * @description a in ψ ~ b/χ²(a), where ψ is an asset’s idiosyncratic variance.
                 * @default 2
                 */
                noiseDegreesOfFreedom?: number;
                /**
                 * Format: double
                 * @description b in ψ ~ b/χ²(a).
                 * @default 0.2
                 */
                noiseScale?: number;
            };
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "sparse-factor";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Stochastic volatility with a constant correlation, from a sparse VAR of log squared returns and a Kalman filter. */
        BacktestModelSparseMsv: {
            /** @description m: the lags of the VAR in step 1. Default: 10, or fewer with over 150 assets. */
            lags?: number;
            /**
             * @description The penalty on the coefficients of step 1.
             * @default lasso
             * @enum {string}
             */
            penalty?: "none" | "lasso" | "adaptive-lasso" | "scad" | "mcp";
            /**
             * Format: double
             * @description The penalty’s level, against half the mean squared error. Default: by hv-block cross-validation.
             */
            lambda?: number;
            /**
             * @description The blocks of the cross-validation.
             * @default 5
             */
            folds?: number;
            /**
             * Format: double
             * @description SCAD’s a (above 2, default 3.5) or MCP’s b (default 3).
             */
            concavity?: number;
            /**
             * Format: double
             * @description The adaptive lasso’s weights are its pilot estimates to the minus this power.
             * @default 1
             */
            adaptivePower?: number;
            /**
             * Format: double
             * @description Keeps the logarithm of a zero return finite; a share of the asset’s variance.
             * @default 0.02
             */
            offset?: number;
            /**
             * @description Φ: diagonal and shrunk to a common value, or as printed full and by least squares.
             * @default diagonal
             * @enum {string}
             */
            transition?: "diagonal" | "full";
            /**
             * @description The noise’s covariance: from autocovariances, or as printed a multiple of the whole with variances of π²/2.
             * @default estimated
             * @enum {string}
             */
            noise?: "estimated" | "printed";
            /**
             * @description Γ: of the returns over their volatilities, or as printed of the returns themselves.
             * @default residuals
             * @enum {string}
             */
            correlation?: "residuals" | "returns";
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "sparse-msv";
            /** @description Its name in the result (default: the model’s). */
            label?: string;
        };
        /** @description Scores models on rows that they have not seen, and compares them. */
        BacktestRequest: {
            /** @constant */
            type: "backtest";
            /** @description Free text, by which you know it. */
            label?: string;
            data: components["schemas"]["JobData"];
            /** @description Default: `[{"name":"auto"}]`. */
            models?: components["schemas"]["BacktestModel"][];
            /** @description The rows of each fit. The first forecast is made after them (default: half of the rows that the models can use, at most 1000). */
            window?: number;
            /**
             * @description Fit all the rows so far, not only the last `window`.
             * @default false
             */
            expanding?: boolean;
            /**
             * @description The rows between fits. Between them a model is updated row by row.
             * @default 125
             */
            refitEvery?: number;
            /** @description An asset is held and scored once it has had so many returns (default: 20, or the window if that is less). */
            minHistory?: number;
            /**
             * @description Forecast the sum of the rows up to the horizon, not its last row.
             * @default false
             */
            cumulative?: boolean;
            /** @description Limits and costs for the portfolios that each model holds. */
            portfolio?: {
                /** @description Choose among these only. */
                assets?: string[];
                /**
                 * @description Forbid short positions.
                 * @default false
                 */
                longOnly?: boolean;
                /** @description The least weight: one for all assets, or by asset name. */
                minWeight?: number | components["schemas"]["BacktestRequestPortfolioMinWeightMap"];
                /** @description The greatest weight: one for all assets, or by asset name. */
                maxWeight?: number | components["schemas"]["BacktestRequestPortfolioMaxWeightMap"];
                /**
                 * Format: double
                 * @description The sum of the weights (default: 1), or null to leave it free.
                 */
                budget?: number | null;
                /**
                 * Format: double
                 * @description A limit on Σ|w|.
                 */
                maxGross?: number;
                /** @description Its weights by asset name. Risk then means tracking error. */
                benchmark?: {
                    [key: string]: number;
                };
                /**
                 * Format: double
                 * @description A limit on Σ|w − current|, which counts purchases and sales.
                 */
                maxTurnover?: number;
                /** @description Of trading a unit of weight, so 0.001 is 10 basis points: one for all assets, or by asset name. */
                costs?: number | components["schemas"]["BacktestRequestPortfolioCostsMap"];
                /**
                 * Format: double
                 * @description γ: the variance counts γ/2 times against returns and costs.
                 */
                riskAversion?: number;
                /** @description Each asset’s group, such as its sector. */
                groups?: {
                    [key: string]: string;
                };
                /** @description On groups, or on any weighted sum. */
                limits?: components["schemas"]["PortfolioLimit"][];
                /** @description Hold at most so many. They are found by a heuristic. */
                maxAssets?: number;
                /**
                 * Format: double
                 * @description Also hold the least risky portfolio with this expected return over the span forecast.
                 */
                targetReturn?: number;
                /** @description Add every asset’s weight at every forecast to the series. */
                keepWeights?: boolean;
            };
            /** @description The value at risk to test, or null for none. */
            valueAtRisk?: {
                /**
                 * Format: double
                 * @description The probability that the loss stays within the value at risk.
                 * @default 0.99
                 */
                level?: number;
                /**
                 * @description Whose loss is forecast.
                 * @default equal-weights
                 * @enum {string}
                 */
                portfolio?: "equal-weights" | "min-variance";
            } | null;
            /** @description Matrix losses. A simulated dataset gets those against its truth by default. */
            losses?: components["schemas"]["BacktestRequestLosses"];
            /** @description The Diebold–Mariano tests and the model confidence set. */
            comparison?: {
                /**
                 * @description What the tests compare: minus a log score, or the minimum-variance portfolio’s squared return.
                 * @default log-score
                 * @enum {string}
                 */
                loss?: "log-score" | "gaussian-log-score" | "squared-return";
                /**
                 * Format: double
                 * @description The confidence of the model confidence set.
                 * @default 0.9
                 */
                level?: number;
                /**
                 * @description The confidence set’s statistic.
                 * @default semi-quadratic
                 * @enum {string}
                 */
                statistic?: "semi-quadratic" | "range";
                /**
                 * @description The number of bootstrap resamples.
                 * @default 2000
                 */
                replications?: number;
                /** @description Of the bootstrap (default: from the losses). */
                blockLength?: number;
                /** @description Of the Newey–West errors (default: from the losses). */
                lags?: number;
            };
            /**
             * Format: double
             * @description Annualise the portfolios’ mean, volatility and information ratio.
             */
            periodsPerYear?: number;
            /**
             * @description Centre each asset on its sample mean, or take the mean as zero.
             * @default sample
             * @enum {string}
             */
            mean?: "sample" | "zero";
            /**
             * @description The number of periods ahead.
             * @default 1
             */
            horizon?: number;
            /**
             * Format: int64
             * @description Decides all randomness.
             * @default 1
             */
            seed?: number;
            /** @description Past and coming events, for auto and dynamic-factor. The past ones teach how much each kind adds. */
            events?: components["schemas"]["Event"][];
            /** @description Your own portfolios, whose stated risk is tested. */
            books?: {
                label: string;
                /** @description By asset name; the others are 0. They need not sum to 1, and are the same at every forecast. */
                weights?: {
                    [key: string]: number;
                };
                /** @description In their place: what was held, date by date. Each stands until the next. */
                history?: components["schemas"]["DatedBook"][];
                file?: components["schemas"]["HistoryFile"];
                /** @description Of all figures, and of lines without a currency. Default: the book’s only currency. */
                baseCurrency?: string;
                /** @description Exchange rates with unusual names: a series by its pair, as {"GBPUSD": "cable"}. */
                rates?: {
                    [key: string]: string;
                };
            }[];
        };
        BacktestRequestLosses: components["schemas"]["BacktestRequestLossesTruth"] | components["schemas"]["BacktestRequestLossesProxy"];
        BacktestRequestLossesProxy: {
            /** @constant */
            against: "proxy";
            /** @description The rows of the moving block (default: 100, or 3 for each asset if that is more). */
            blockSize?: number;
        };
        BacktestRequestLossesTruth: {
            /** @constant */
            against: "truth";
            /** @description The true covariance of every row. A dataset from a simulate job knows its own. */
            covariance?: number[][];
        };
        BacktestRequestPortfolioCostsMap: {
            [key: string]: number;
        };
        BacktestRequestPortfolioMaxWeightMap: {
            [key: string]: number;
        };
        BacktestRequestPortfolioMinWeightMap: {
            [key: string]: number;
        };
        BacktestResult: {
            assets: string[];
            /**
             * @description What the rows are, or null if nobody has said. Figures of differences are in their own unit.
             * @enum {string|null}
             */
            returns?: "log" | "simple" | "difference" | null;
            /** @description The series that are differences, if the others are not. */
            differences?: string[];
            /** @description The rows of the first fit. */
            window?: number;
            forecasts: number;
            /** @description The number of fits of each model. */
            refits: number;
            /** @description Of the first row forecast. */
            firstDate: string | null;
            lastDate: string | null;
            horizon: number;
            cumulative: boolean;
            /** Format: double */
            periodsPerYear?: number;
            /** @enum {string} */
            lossesAgainst?: "truth" | "proxy";
            /** @description Of the proxy. */
            blockSize?: number;
            models: {
                label: string;
                /** @description Its name and options. */
                model: components["schemas"]["ModelOptions"];
                /** @description Why it failed. Such a model has no scores and enters no test. */
                error?: components["schemas"]["Problem"];
                /**
                 * Format: double
                 * @description The mean log predictive density of the model’s own distribution.
                 */
                logScore?: number;
                /**
                 * Format: double
                 * @description That of a normal with its forecast mean and covariance.
                 */
                gaussianLogScore?: number;
                minVariance?: components["schemas"]["JudgedPortfolio"];
                targetReturn?: components["schemas"]["JudgedPortfolio"];
                /** @description In the order of the request. */
                books?: {
                    label: string;
                    /** Format: double */
                    mean: number;
                    /**
                     * Format: double
                     * @description The standard deviation of the realised simple returns.
                     */
                    volatility: number;
                    /**
                     * Format: double
                     * @description mean / volatility
                     */
                    informationRatio: number | null;
                    /**
                     * Format: double
                     * @description The mean of Σ|change of weight| from one forecast to the next. With costs or a limit on turnover, of the trades from the drifted weights.
                     */
                    turnover: number;
                    /**
                     * Format: double
                     * @description The mean cost of trading, in the unit of `mean`, which is net of it.
                     */
                    cost?: number;
                    /**
                     * Format: double
                     * @description Compounded, net of any costs given. −1 is ruin.
                     */
                    cumulativeReturn: number | null;
                    /**
                     * Format: double
                     * @description The root mean square of realised return ÷ stated volatility. Above 1, risk was understated.
                     */
                    bias?: number | null;
                    valueAtRisk?: {
                        /** Format: double */
                        level: number;
                        /** @description Every forecast, or beyond one step those that do not overlap. */
                        observations: number;
                        breaches: number;
                        /** Format: double */
                        rate: number;
                        /**
                         * @description Basel’s zone, from the binomial. Results of earlier releases lack it.
                         * @enum {string}
                         */
                        trafficLight?: "green" | "yellow" | "red";
                        /** @description Tests that the rate is 1 − level. */
                        kupiec: components["schemas"]["TestResult"];
                        /** @description Christoffersen’s test that breaches do not cluster. */
                        independence: components["schemas"]["TestResult"];
                        /** @description Conditional coverage: both at once. */
                        christoffersen: components["schemas"]["TestResult"];
                    };
                    expectedShortfall?: {
                        /**
                         * Format: double
                         * @description Acerbi and Székely’s Z₂: 0 is right, and −1 is twice the tail losses stated.
                         */
                        statistic: number;
                        /**
                         * Format: double
                         * @description One-sided: it is small if the expected shortfall was understated.
                         */
                        pValue: number;
                    };
                    /** @description Against the benchmark. */
                    active?: {
                        /**
                         * Format: double
                         * @description Of (w − b)′r, before costs.
                         */
                        mean: number | null;
                        /**
                         * Format: double
                         * @description Realised: the root mean square of (w − b)′r.
                         */
                        trackingError: number | null;
                        /**
                         * Format: double
                         * @description The root mean square of what the model forecast for it.
                         */
                        statedTrackingError: number | null;
                        /**
                         * Format: double
                         * @description The root mean square of realised return ÷ stated volatility. Above 1, risk was understated.
                         */
                        bias?: number | null;
                        valueAtRisk?: {
                            /** Format: double */
                            level: number;
                            /** @description Every forecast, or beyond one step those that do not overlap. */
                            observations: number;
                            breaches: number;
                            /** Format: double */
                            rate: number;
                            /**
                             * @description Basel’s zone, from the binomial. Results of earlier releases lack it.
                             * @enum {string}
                             */
                            trafficLight?: "green" | "yellow" | "red";
                            /** @description Tests that the rate is 1 − level. */
                            kupiec: components["schemas"]["TestResult"];
                            /** @description Christoffersen’s test that breaches do not cluster. */
                            independence: components["schemas"]["TestResult"];
                            /** @description Conditional coverage: both at once. */
                            christoffersen: components["schemas"]["TestResult"];
                        };
                        expectedShortfall?: {
                            /**
                             * Format: double
                             * @description Acerbi and Székely’s Z₂: 0 is right, and −1 is twice the tail losses stated.
                             */
                            statistic: number;
                            /**
                             * Format: double
                             * @description One-sided: it is small if the expected shortfall was understated.
                             */
                            pValue: number;
                        };
                    };
                }[];
                valueAtRisk?: {
                    /** Format: double */
                    level: number;
                    /** @description Every forecast, or beyond one step those that do not overlap. */
                    observations: number;
                    breaches: number;
                    /** Format: double */
                    rate: number;
                    /**
                     * @description Basel’s zone, from the binomial. Results of earlier releases lack it.
                     * @enum {string}
                     */
                    trafficLight?: "green" | "yellow" | "red";
                    /** @description Tests that the rate is 1 − level. */
                    kupiec: components["schemas"]["TestResult"];
                    /** @description Christoffersen’s test that breaches do not cluster. */
                    independence: components["schemas"]["TestResult"];
                    /** @description Conditional coverage: both at once. */
                    christoffersen: components["schemas"]["TestResult"];
                    /** @enum {string} */
                    portfolio: "equal-weights" | "min-variance";
                };
                /** @description Means over the forecasts, for a forecast S and a truth or proxy Σ of p assets. */
                losses?: {
                    /**
                     * Format: double
                     * @description tr(Σ⁻¹S) − log|Σ⁻¹S| − p
                     */
                    entropy: number | null;
                    /**
                     * Format: double
                     * @description tr(S⁻¹Σ) − log|S⁻¹Σ| − p
                     */
                    kullbackLeibler: number | null;
                    /**
                     * Format: double
                     * @description tr[(Σ⁻¹S − I)²]
                     */
                    quadratic: number | null;
                    /**
                     * Format: double
                     * @description [tr(S⁻¹Σ − I)]²
                     */
                    squaredTrace: number | null;
                    /**
                     * Format: double
                     * @description ‖S − Σ‖, the root of the summed squared errors
                     */
                    frobenius: number | null;
                    /**
                     * Format: double
                     * @description The mean absolute error of the p² entries
                     */
                    mae: number | null;
                    /**
                     * Format: double
                     * @description The mean squared error of the p² entries
                     */
                    mse: number | null;
                };
                inConfidenceSet: boolean;
                warnings: components["schemas"]["Warning"][];
            }[];
            /** @description As they were read. Their figures are under each model. */
            books?: components["schemas"]["TestedBook"][];
            equalWeights: components["schemas"]["PortfolioPerformance"];
            dieboldMariano: {
                /** @enum {string} */
                loss: "log-score" | "gaussian-log-score" | "squared-return";
                pairs: {
                    first: string;
                    second: string;
                    /**
                     * Format: double
                     * @description The first’s loss less the second’s: below zero if the first is better.
                     */
                    meanDifference: number;
                    /** Format: double */
                    statistic: number;
                    /**
                     * Format: double
                     * @description Two-sided, and not adjusted for the number of pairs.
                     */
                    pValue: number;
                    lags: number;
                }[];
            };
            confidenceSet: {
                /** @enum {string} */
                loss: "log-score" | "gaussian-log-score" | "squared-return";
                /** Format: double */
                level: number;
                /** @enum {string} */
                statistic: "semi-quadratic" | "range";
                replications: number;
                blockLength: number;
                /** @description The labels of the models that cannot be told from the best. */
                included: string[];
                pValues: {
                    label: string;
                    /** Format: double */
                    pValue: number;
                }[];
            };
            warnings: components["schemas"]["Warning"][];
        };
        /** @description What to compare with. What it leaves out is as in the request. */
        Baseline: {
            /** @description Weights by asset name, whose return is taken as w′r. An asset that is not named is not held. */
            weights?: {
                [key: string]: number;
            };
            /** @description In place of weights: money by asset name, which is revalued in full. */
            positions?: {
                [key: string]: number;
            };
            /** @description In place of either: lines, with quantities, currencies, futures, options and tags. */
            holdings?: components["schemas"]["Holding"][];
            /** @description Answer from the rows up to this date, as they are now revised. */
            asOf?: string;
            /** @description Answer exactly as this version of the model did. */
            version?: number;
        };
        BayesianCholeskyParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /**
             * Format: double
             * @description The intercept of the coefficients’ moving mean μ.
             */
            alpha0: number;
            /**
             * Format: double
             * @description The weight of the previous μ.
             */
            alpha1: number;
            /**
             * Format: double
             * @description The weight of the previous coefficient φ.
             */
            alpha2: number;
            garch: {
                omega: number[];
                alpha: number[];
                beta: number[];
            };
            /** @description Each asset with each of its predecessors. */
            pairs: string[][];
            /** @description For each pair, the standard deviation of φ around μ. */
            tau: number[];
            /** @description For each pair, the mean to which φ reverts. */
            longRunCoefficients: number[];
            /** @description Each pair’s correlation given the whole sample, with credible intervals. */
            correlationPaths: {
                /** @description Evenly spaced rows of the sample, counted from 0. */
                rows: number[];
                dates: string[] | null;
                series: {
                    assets: string[];
                    mean: number[];
                    lower: number[];
                    upper: number[];
                }[];
            };
            /** @description Likewise each pair’s Cholesky coefficient φ. Results of release 0.1.0 lack it. */
            coefficientPaths?: {
                /** @description Evenly spaced rows of the sample, counted from 0. */
                rows: number[];
                dates: string[] | null;
                series: {
                    assets: string[];
                    mean: number[];
                    lower: number[];
                    upper: number[];
                }[];
            };
            /** @description After the burn-in, over all chains. */
            acceptanceRates: {
                garch: number[];
                /** Format: double */
                alpha: number;
                /** Format: double */
                phi: number;
                /** Format: double */
                interweaving: number;
            };
            /** @description Each monitored quantity, with its equal-tailed credible interval. */
            posterior: {
                name: string;
                /** @description The assets that it belongs to, if any. */
                assets: string[];
                /** Format: double */
                mean: number;
                /** Format: double */
                standardDeviation: number;
                /** Format: double */
                lower: number;
                /** Format: double */
                upper: number;
                /**
                 * Format: double
                 * @description Split R-hat; null if the chains stood still, apart.
                 */
                rHat: number | null;
                /** Format: double */
                effectiveSampleSize: number;
            }[];
            /** @description Thinned draws after the burn-in, of the first 60 quantities. */
            traces: {
                iterations: number[];
                series: {
                    name: string;
                    /** @description The assets that it belongs to, if any. */
                    assets: string[];
                    /** @description One row for each chain. */
                    chains: number[][];
                }[];
            };
        };
        BekkParameters: {
            /** @description Of H = CC′ + Axx′A′ + BHB′. Entry (i, j) carries a shock of asset j into asset i. */
            A: number[][];
            /** @description Entry (i, j) carries the past volatility of asset j into asset i. */
            B: number[][];
            /** @description Lower triangular, with a positive diagonal. */
            C: number[][];
            /**
             * Format: double
             * @description The spectral radius of A ⊗ A + B ⊗ B. It is below 1.
             */
            persistence: number;
            /** Format: double */
            degreesOfFreedom?: number;
            /** @description 0 for an entry that the form fixes at zero. Null, with a warning, if they do not exist. */
            standardErrors?: {
                A: number[][];
                B: number[][];
                C?: number[][];
                /** Format: double */
                degreesOfFreedom?: number;
            } | null;
        };
        BmdcParameters: {
            paths: {
                /** @description Up to 120 evenly spaced rows, counted from 0. The last is the latest. */
                rows: number[];
                dates: string[] | null;
                /** @description For each asset, the diagonal of A: the weight of the latest shock is a². */
                a: {
                    mean: number[];
                    lower: number[];
                    upper: number[];
                }[];
                /** @description For each asset, the diagonal of B: the weight of the past variance is b². */
                b: {
                    mean: number[];
                    lower: number[];
                    upper: number[];
                }[];
                /** @description For each asset, the root of its entry in CC′, in the data’s unit. */
                c: {
                    mean: number[];
                    lower: number[];
                    upper: number[];
                }[];
                /** @description The size of one row’s random step. */
                drift: {
                    a: {
                        mean: number[];
                        lower: number[];
                        upper: number[];
                    };
                    b: {
                        mean: number[];
                        lower: number[];
                        upper: number[];
                    };
                    c: {
                        mean: number[];
                        lower: number[];
                        upper: number[];
                    };
                };
                degreesOfFreedom?: {
                    mean: number[];
                    lower: number[];
                    upper: number[];
                };
                /** @description Summed over the filters: the lowest since the point before. */
                effectiveSampleSize: number[];
            };
            /**
             * Format: double
             * @description The posterior mean after the last row.
             */
            degreesOfFreedom?: number;
        };
        /** @description What a positions file holds. */
        Book: {
            /** @enum {string} */
            kind: "positions" | "weights";
            /** @description The exposure to each asset, in the order of the file. One in several groups has no group here. */
            amounts: {
                asset: string;
                /** Format: double */
                amount: number;
                group?: string;
            }[];
            /**
             * Format: double
             * @description The sum of the lines of cash.
             */
            cash: number;
            /** @description The lines as they were read. In a file of weights, each amount is a weight. */
            holdings?: components["schemas"]["Holding"][];
            /** @description What exclude left out. It is in no figure, and is not cash. */
            leftOut?: {
                lines: {
                    name: string;
                    place: string;
                    /** Format: double */
                    amount: number | null;
                }[];
                /**
                 * Format: double
                 * @description Null if a line has no value, price or exchange rate.
                 */
                shareOfGross: number | null;
            };
            /** @description How the file was read. */
            notes: string[];
        };
        /** @description How the stated risk of one kind of book has held. */
        BookCalibration: {
            /** @enum {string} */
            book: "single-assets" | "equal-weights" | "min-variance";
            /** @description The rows on which it was scored. */
            rows: number;
            /**
             * Format: double
             * @description Realised over stated volatility. Above 1, risk was understated.
             */
            bias: number;
            /**
             * Format: double
             * @description The same, with a half-life of 60 rows.
             */
            recentBias: number;
            /** @description False while its returns are plainly larger than stated. */
            holding: boolean;
        };
        /** @description The lines that share a tag’s value. */
        Breakdown: {
            tag: string;
            /** @description Null for the lines that have none. */
            name: string | null;
            totals: components["schemas"]["Totals"];
            /**
             * Format: double
             * @description Its part of the book’s volatility.
             */
            contribution: number;
            /** Format: double */
            valueAtRiskContribution: number;
            /** Format: double */
            expectedShortfallContribution: number;
            /**
             * Format: double
             * @description Its part of the value at risk, over the whole.
             */
            share: number;
            /**
             * Format: double
             * @description Of these lines alone, as are the next two.
             */
            volatility: number;
            /** Format: double */
            valueAtRisk: number;
            /** Format: double */
            expectedShortfall: number;
            /** @description By the next tag. */
            children?: components["schemas"]["Breakdown"][];
        };
        /** @description A model’s one-period forecasts against the rows that came after them, since its first fit. */
        Calibration: {
            /** @description The rows scored. Under about 40 say little. */
            rows: number;
            /** @description False while it is false for any of these books. */
            holding: boolean;
            books: components["schemas"]["BookCalibration"][];
        };
        CccParameters: {
            garch: {
                omega: number[];
                alpha: number[];
                beta: number[];
                standardErrors?: {
                    omega: (number | null)[];
                    alpha: (number | null)[];
                    beta: (number | null)[];
                    mean?: (number | null)[];
                    gamma?: (number | null)[];
                };
                /** @description With gjr margins: what a fall adds to α. */
                gamma?: number[];
            };
            /** Format: double */
            degreesOfFreedom?: number;
        };
        /** @description One version of a model, as its journal tells it. */
        Change: {
            version: number;
            /** Format: date-time */
            time: string;
            /** @enum {string} */
            type: "fit" | "rows" | "revision" | "universe" | "refit" | "events";
            /** @description The rows fitted and applied, after it. */
            rows: number;
            /** @description The date of the model’s last row, after it. */
            asOf: string | null;
            /** @description The date of its first new row. */
            from?: string;
            applied?: number;
            skipped?: number;
            /** @description The number of earlier rows that it replaced or inserted. */
            revised?: number;
            /** @description The first 100 earlier values that it changed. */
            corrections?: components["schemas"]["Correction"][];
            /** @description The dates of the rows that it put among earlier ones. */
            inserted?: string[];
            /** @description The dates of the rows that it took out. */
            removed?: string[];
            /** @description With adjusted prices: the assets that have been rescaled. */
            restated?: components["schemas"]["Restated"][];
            /** @description The splits and dividends that were new to the model. */
            actions?: components["schemas"]["RecordedAction"][];
            /** @description The suspect values that it confirmed. */
            confirmed?: {
                date: string;
                asset?: string;
            }[];
            added?: string[];
            retired?: string[];
            renamed?: components["schemas"]["Renamed"][];
            /** @description Of a change of the calendar. */
            events?: {
                added: number;
                removed: number;
            };
            /** @description Of a refit. */
            jobId?: string;
            /**
             * @description Present if a refit was given data.
             * @constant
             */
            newHistory?: true;
            warnings?: components["schemas"]["Warning"][];
        };
        CholeskyGarchParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /** @description For a single order: the assets, first to last. */
            order?: string[];
            /** @description T, averaged over the orders, with rows and columns in the order of the assets. */
            factor: number[][];
            /** @description The innovations’ mean squares, averaged over the orders. */
            innovationVariances: number[];
            /**
             * Format: double
             * @description The share of zero coefficients in an order’s factor, on average.
             */
            sparsity: number;
            /** @description Each asset’s lasso penalty on standardised returns, averaged over the orders. */
            lambdas?: number[];
            /** @description For a single order: each innovation’s GARCH(1,1). */
            garch?: {
                omega: number[];
                alpha: number[];
                beta: number[];
                standardErrors?: {
                    omega: (number | null)[];
                    alpha: (number | null)[];
                    beta: (number | null)[];
                    mean?: (number | null)[];
                };
            };
            /** @description For a single order: the log-GARCH of each innovation divided by its root mean square, one column a lag. */
            logGarch?: {
                omega: number[];
                alphaPositive: number[][];
                alphaNegative: number[][];
                beta: number[][];
            };
        };
        CmIewmaParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            members: {
                /**
                 * Format: double
                 * @description The number of rows after which a squared return counts half.
                 * @default 63
                 */
                volatilityHalfLife: number;
                /**
                 * Format: double
                 * @description The same for the products of standardised returns.
                 * @default 250
                 */
                correlationHalfLife: number;
                /** @constant */
                name: "iewma";
                /** Format: double */
                weight: number;
            }[];
            /** @description The members’ weights through the sample, at up to 250 points that end with the last row. */
            weightPath: {
                /** @description The number of rows seen at each point. */
                rows: number[];
                dates: string[] | null;
                /** @description One row a point, in the order of the members. */
                weights: number[][];
            };
        };
        /** @description A conditional forecast in the form volatility or factor. */
        CompactConditionalForecast: {
            covariance: never;
            /** @description Those that were not given. */
            assets: string[];
            horizon: number;
            mean: number[];
            volatility: number[];
            /** @description Whether this is only the best linear forecast, the model not being elliptical. */
            approximate: boolean;
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description 1 after the fit, and one more for each change. */
            version: number;
            /** @description The date of the model’s last row. */
            asOf: string | null;
            /** @description Present if there are any. */
            warnings?: components["schemas"]["Warning"][];
            /** @description In the form factor: L, with a row for each asset. */
            loadings?: number[][];
            /** @description In the form factor: the covariance is LL′ plus this diagonal. */
            specificVariance?: number[];
        };
        /** @description The result of a fit in the form volatility or factor. */
        CompactFitResult: {
            /** @description The model’s name and options, as resolved. */
            model: components["schemas"]["ModelOptions"];
            assets: string[];
            parameters: components["schemas"]["ModelParameters"];
            modelId: string;
            /** @description The number of rows fitted. */
            rows: number;
            /** @description For each asset, the number of returns that it has had. */
            observations: number[];
            /** @description The date of the last row. */
            asOf: string | null;
            /**
             * @description What the returns are. Null if the data did not say, and absent from the results of earlier releases.
             * @enum {string|null}
             */
            returns?: "log" | "simple" | "difference" | null;
            /** @description The series, if any, whose returns are changes of a level, such as a yield. */
            differences?: string[];
            forecast: components["schemas"]["CompactForecast"];
            /**
             * Format: double
             * @description In sample, with all constants, in the data’s unit.
             */
            logLikelihood: number;
            diagnostics: components["schemas"]["Diagnostics"];
            warnings: components["schemas"]["Warning"][];
        };
        /** @description A forecast in the form volatility or factor. */
        CompactForecast: {
            covariance: never;
            /** @description Absent only from a result that 0.2.0 or earlier stored. */
            assets?: string[];
            horizon: number;
            mean: number[];
            volatility: number[];
            /** @description In the form factor: L, with a row for each asset. */
            loadings?: number[][];
            /** @description In the form factor: the covariance is LL′ plus this diagonal. */
            specificVariance?: number[];
        };
        /** @description A model’s forecast in the form volatility or factor. */
        CompactModelForecast: {
            covariance: never;
            /** @description The order of the figures. */
            assets: string[];
            horizon: number;
            mean: number[];
            volatility: number[];
            /** @description In the form factor: L, with a row for each asset. */
            loadings?: number[][];
            /** @description In the form factor: the covariance is LL′ plus this diagonal. */
            specificVariance?: number[];
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description Present if asOf or version was asked for, as is asOf. */
            version?: number;
            /** @description The date of the model’s last row. */
            asOf?: string | null;
            /**
             * @description Present if this is the sum of the rows up to the horizon.
             * @constant
             */
            cumulative?: true;
            /**
             * Format: double
             * @description Present if the figures are for a year.
             */
            periodsPerYear?: number;
            /** @description Present if there are any. */
            warnings?: components["schemas"]["Warning"][];
        };
        /** @description An update whose forecast is in the form volatility or factor. */
        CompactUpdate: {
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description 1 after the fit, and one more for each change. */
            version: number;
            /** @description The date of the model’s last row. */
            asOf: string | null;
            forecast: components["schemas"]["CompactForecast"];
            /** @description The new rows that this call applied. */
            applied: number;
            /** @description The rows that the model already had. */
            repeated: number;
            /** @description The new rows left out, for a reason that the warnings give. */
            skipped: number;
            /** @description With revise: the earlier rows that were replaced or inserted. */
            revised?: number;
            /** @description The assets that joined. They come last in the forecast. */
            added?: string[];
            /** @description The first 100 earlier values that it changed. */
            corrections?: components["schemas"]["Correction"][];
            /** @description The dates of the rows that it put among earlier ones. */
            inserted?: string[];
            /** @description The dates of the rows that it took out. */
            removed?: string[];
            /** @description With adjusted prices: the assets that have been rescaled. */
            restated?: components["schemas"]["Restated"][];
            /** @description The splits and dividends that were new to the model. */
            actions?: components["schemas"]["RecordedAction"][];
            /** @description The suspect values that it confirmed. */
            confirmed?: {
                date: string;
                asset?: string;
            }[];
            values: components["schemas"]["ValueCounts"];
            /** @description The names sent that are not the model’s. */
            ignoredAssets?: string[];
            /**
             * @description Present if nothing was stored. The version is then the model’s own.
             * @constant
             */
            dryRun?: true;
            warnings: components["schemas"]["Warning"][];
        };
        /** @description The forecast of some assets given the others. */
        ConditionalForecast: {
            /** @description Those that were not given. */
            assets: string[];
            horizon: number;
            mean: number[];
            covariance: number[][];
            volatility: number[];
            /** @description Whether this is only the best linear forecast, the model not being elliptical. */
            approximate: boolean;
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description 1 after the fit, and one more for each change. */
            version: number;
            /** @description The date of the model’s last row. */
            asOf: string | null;
            /** @description Present if there are any. */
            warnings?: components["schemas"]["Warning"][];
        };
        ConditionalRequest: {
            /** @description The returns taken as known, by asset name. */
            given: {
                [key: string]: number;
            };
            /**
             * @description The number of periods ahead.
             * @default 1
             */
            horizon?: number;
            /**
             * @description Use the sum of the rows up to the horizon, not its last row.
             * @default false
             */
            cumulative?: boolean;
            /**
             * @description The forecast holds the matrix (dense, the default, for up to 5000 assets), no matrix (volatility), or loadings and specific variances (factor).
             * @enum {string}
             */
            form?: "dense" | "volatility" | "factor";
        };
        /** @description A suspect value that is real. */
        Confirmation: {
            /** @description As the model’s suspects give it. */
            date: string;
            /** @description Default: all that is suspect at that date. */
            asset?: string;
        };
        /** @description A split or a dividend. */
        CorporateAction: {
            /** @description The first date whose price is after it: the ex-date. */
            date: string;
            asset: string;
            /**
             * Format: double
             * @description New shares for one old: 4, or 0.1 for a reverse split.
             */
            split?: number;
            /**
             * Format: double
             * @description For one share, in the unit of the prices.
             */
            dividend?: number;
        };
        /** @description One value that a revision changed. Null is none. */
        Correction: {
            date: string;
            asset: string;
            /** Format: double */
            was: number | null;
            /** Format: double */
            now: number | null;
        };
        CreateJobBody: components["schemas"]["FitRequest"] | components["schemas"]["BacktestRequest"] | components["schemas"]["SimulateRequest"] | components["schemas"]["RankRequest"] | components["schemas"]["RefitRequest"];
        /** @description What the moves of a currency add to the lines held in it. */
        CurrencyRisk: {
            currency: string;
            /**
             * Format: double
             * @description The worth of one unit in the base currency.
             */
            rate: number;
            /** @description The model’s series that it follows from. */
            series: string[];
            /**
             * Format: double
             * @description The value held in it.
             */
            exposure: number;
            /**
             * Format: double
             * @description Its part of the book’s volatility.
             */
            contribution: number;
            /** Format: double */
            valueAtRiskContribution: number;
            /** Format: double */
            expectedShortfallContribution: number;
            /**
             * Format: double
             * @description Its part of the value at risk, over the whole.
             */
            share: number;
        };
        /** @description A stored panel. */
        Dataset: {
            id: string;
            /** Format: date-time */
            createdAt: string;
            /**
             * Format: date-time
             * @description When it will be deleted. Null while an unfinished job needs it, or it has an alias.
             */
            expiresAt: string | null;
            label?: string;
            /** @enum {string} */
            kind: "prices" | "returns";
            assets: string[];
            /** @description The series, if any, whose returns are changes of a level, such as a yield. */
            differences?: string[];
            /** @description The number of rows of returns. */
            rows: number;
            firstDate: string | null;
            lastDate: string | null;
            /** @description How the data were read. */
            notes: string[];
            warnings: components["schemas"]["Warning"][];
        };
        /** @description Each asset’s first and last value, and how many it has. */
        DatasetSpans: {
            /** @description The dataset’s rows of prices or returns, as uploaded. */
            rows: number;
            /** @description In the order of the assets. */
            spans: components["schemas"]["AssetSpan"][];
        };
        DatedBook: {
            /** @description At whose close this was held. */
            date: string;
            /** @description Weights by asset name, whose return is taken as w′r. An asset that is not named is not held. */
            weights?: {
                [key: string]: number;
            };
            /** @description In place of weights: money by asset name, which is revalued in full. */
            positions?: {
                [key: string]: number;
            };
            /** @description In place of either: lines, with quantities, currencies, futures, options and tags. */
            holdings?: components["schemas"]["Holding"][];
        };
        DccParameters: {
            garch: {
                omega: number[];
                alpha: number[];
                beta: number[];
                standardErrors?: {
                    omega: (number | null)[];
                    alpha: (number | null)[];
                    beta: (number | null)[];
                    mean?: (number | null)[];
                    gamma?: (number | null)[];
                };
                /** @description With gjr margins: what a fall adds to α. */
                gamma?: number[];
            };
            /** Format: double */
            degreesOfFreedom?: number;
            /**
             * Format: double
             * @description The weight of the latest shock in the correlations.
             */
            a: number;
            /**
             * Format: double
             * @description The weight of the previous correlations.
             */
            b: number;
            /**
             * Format: double
             * @description With asymmetric: the further weight of the latest shock’s negative part.
             */
            g?: number;
            /** @description With a factor, of unit variance: each asset’s loading on it, and its GARCH. The rest describes the residuals. */
            marketFactor?: {
                loadings: number[];
                garch: {
                    omega: number[];
                    alpha: number[];
                    beta: number[];
                    standardErrors?: {
                        omega: (number | null)[];
                        alpha: (number | null)[];
                        beta: (number | null)[];
                        mean?: (number | null)[];
                        gamma?: (number | null)[];
                    };
                    /** @description With gjr margins: what a fall adds to α. */
                    gamma?: number[];
                };
            };
            standardErrors?: {
                /** Format: double */
                a: number | null;
                /** Format: double */
                b: number | null;
                /** Format: double */
                g?: number | null;
                /** Format: double */
                degreesOfFreedom?: number;
            };
        };
        /** @description How the fit went. An optional field names the models that give it. */
        Diagnostics: {
            converged: boolean;
            /**
             * Format: double
             * @description The wall time of the computation.
             */
            seconds: number;
            /**
             * Format: double
             * @description Of the forecast covariance. Beyond 100 assets it is a lower bound.
             */
            conditionNumber: number;
            /** @description From ccc, dcc, bekk, sparse-bekk. How often the search computed the likelihood. */
            evaluations?: number;
            /** @description From go-garch. Of the search for independent components. */
            iterations?: number;
            /** @description From bmdc. Of the particles, over the rows. */
            effectiveSampleSize?: {
                /** Format: double */
                lowest: number;
                /** Format: double */
                mean: number;
                /** Format: double */
                last: number;
            };
            /** @description From cholesky-garch. The number of orders of the assets that were fitted. */
            orders?: number;
            /**
             * Format: double
             * @description From bayesian-cholesky, sparse-factor. The largest split R-hat; null if the chains stood still, apart.
             */
            maxRHat?: number | null;
            /**
             * Format: double
             * @description From bayesian-cholesky, sparse-factor. The least among the monitored quantities.
             */
            minEffectiveSampleSize?: number;
            /**
             * Format: double
             * @description From bayesian-cholesky. The Monte Carlo standard error of a forecast volatility, as a share of it, for the worst portfolio.
             */
            forecastError?: number;
            /** @description From bayesian-cholesky. Whether the chains suffice for the credible intervals too. */
            intervalsConverged?: boolean;
            /** @description From graphical-lasso. The solver’s passes over the columns. */
            sweeps?: number;
            /**
             * Format: double
             * @description From graphical-lasso. Zero at the exact solution.
             */
            dualityGap?: number;
            /** @description From graphical, graphical-dlm. How many graphs the search scored. */
            graphsScored?: number;
            /** @description From graphical, graphical-dlm. How many rounds the search ran. */
            rounds?: number;
            /** @description From graphical, graphical-dlm. How many distinct graphs it kept. */
            graphsKept?: number;
            /**
             * Format: double
             * @description From graphical, graphical-dlm. The estimated share of the posterior that the kept graphs hold.
             */
            coverage?: number | null;
            /** @description From graphical, graphical-dlm. Between the chains; null for a single one. */
            agreement?: {
                /**
                 * Format: double
                 * @description Of the edges in one chain’s best graph, the share that is in another’s.
                 */
                sharedEdges: number;
                /**
                 * Format: double
                 * @description Of the edges that are sure in one chain, the share that another denies.
                 */
                deniedEdges: number;
                /** @description Of each chain’s best graph. */
                logPosteriors: number[];
            } | null;
            /**
             * Format: double
             * @description From graphical-dlm. The minimum-variance portfolio’s realised over its forecast volatility, before any calibration.
             */
            minVarianceBias?: number;
            /** @description From sparse-factor. Whether the chains agree on each factor’s share of the variance. */
            loadingsConverged?: boolean;
            /** @description From sparse-factor. The chains’ agreement on the covariance itself. */
            covariance?: {
                /**
                 * Format: double
                 * @description The largest split R-hat; null if the chains stood still, apart.
                 */
                maxRHat: number | null;
                /**
                 * Format: double
                 * @description The least among the monitored quantities.
                 */
                minEffectiveSampleSize: number;
            };
        } & {
            [key: string]: unknown;
        };
        DynamicFactorParameters: {
            members: components["schemas"]["DynamicFactorParametersMembers"][];
            /** @description The members’ weights through the sample, at up to 250 points that end with the last row. */
            weightPath: {
                /** @description The number of rows seen at each point. */
                rows: number[];
                dates: string[] | null;
                /** @description One row a point, in the order of the members. */
                weights: number[][];
            };
            /** @description The factors on the blend’s variance along its leading principal components, the market’s first, and across them. */
            multipliers: {
                factors: number[];
                /** Format: double */
                residual: number;
            };
            /** Format: double */
            degreesOfFreedom: number;
            /**
             * Format: double
             * @description θ of the market’s next return, from −0.8 to 0.8. Below zero, its wild days are falls.
             */
            skew?: number;
            /** @description For each kind of event seen: the multiple of a variance that it adds to its row and to the next, if its time is known and if not. `count` is the decayed number of events behind that. */
            events?: {
                kind: string;
                /** @enum {string} */
                raises: "specific" | "market" | "rest";
                /** Format: double */
                count: number;
                timed: number[];
                untimed: number[];
            }[];
            /** @description At the end of the fit: each asset that is forecast as a weighted sum of others, plus a tracking error. */
            ties?: {
                asset: string;
                sources: string[];
                weights: number[];
            }[];
        };
        DynamicFactorParametersMembers: components["schemas"]["DynamicFactorParametersMembersIewma"] | components["schemas"]["DynamicFactorParametersMembersEwma"] | components["schemas"]["DynamicFactorParametersMembersSpecificVariance"] | components["schemas"]["DynamicFactorParametersMembersDynamicFactor"];
        DynamicFactorParametersMembersDynamicFactor: {
            /** @constant */
            name: "dynamic-factor";
            /**
             * Format: double
             * @description Its share of the next forecast.
             */
            weight: number;
        };
        DynamicFactorParametersMembersEwma: {
            /** @constant */
            name: "ewma";
            /** Format: double */
            halfLife: number;
            /**
             * Format: double
             * @description Its share of the next forecast.
             */
            weight: number;
        };
        DynamicFactorParametersMembersIewma: {
            /** @constant */
            name: "iewma";
            /** Format: double */
            volatilityHalfLife: number;
            /** Format: double */
            correlationHalfLife: number;
            /**
             * Format: double
             * @description Its share of the next forecast.
             */
            weight: number;
        };
        /** @description A diagonal matrix: the moving variance of what the other assets left unexplained of each return. */
        DynamicFactorParametersMembersSpecificVariance: {
            /** @constant */
            name: "specific-variance";
            /** Format: double */
            halfLife: number;
            /**
             * Format: double
             * @description Its share of the next forecast.
             */
            weight: number;
        };
        Estimator: {
            name: string;
            summary: string;
            /** @description Whether new rows move its forecast without a refit. */
            dynamic: boolean;
            /** @description Whether it uses incomplete rows as they are. */
            takesGaps: boolean;
            /** @description The JSON Schema of its options. */
            options: {
                [key: string]: unknown;
            };
            /** @description The JSON Schema of the parameters in its results. */
            parameters: {
                [key: string]: unknown;
            };
            /** @description The JSON Schema of its diagnostics, less `seconds` and `conditionNumber`. */
            diagnostics: {
                [key: string]: unknown;
            };
        };
        /** @description A scheduled event, such as an earnings report. */
        Event: {
            /** @description A date or, among intraday bars, a timestamp. */
            date: string;
            /** @description Without one, the event concerns all assets. */
            asset?: string;
            /**
             * @description Leave it out if it is unknown, or during trading.
             * @enum {string}
             */
            time?: "before-open" | "after-close";
            /**
             * @description Free text. The effect of each kind is learned apart.
             * @default event
             */
            kind?: string;
        };
        /** @description A model’s scheduled events, in order of time. */
        EventList: {
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description 1 after the fit, and one more for each change. */
            version: number;
            /** @description The date of the model’s last row. */
            asOf: string | null;
            events: components["schemas"]["ListedEvent"][];
            /** @description All that the calendar holds. */
            total: number;
        };
        /** @description What a request did to a model’s calendar. */
        EventsChange: {
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description 1 after the fit, and one more for each change. */
            version: number;
            /** @description The date of the model’s last row. */
            asOf: string | null;
            /** @description The events that are new, or have another time. */
            added: number;
            removed: number;
            /** @description The events that the calendar now holds. */
            total: number;
            warnings: components["schemas"]["Warning"][];
        };
        /** @description A change of a model’s calendar. Sent again, it changes nothing. */
        EventsRequest: {
            /** @description To add. One with the date, asset and kind of an earlier one takes its place. */
            events?: components["schemas"]["Event"][];
            /** @description The events of this date and asset are taken out, whatever their time. */
            remove?: {
                /** @description A date or, among intraday bars, a timestamp. */
                date: string;
                /** @description Without one, the event concerns all assets. */
                asset?: string;
                /**
                 * @description Leave it out if it is unknown, or during trading.
                 * @enum {string}
                 */
                time?: "before-open" | "after-close";
                /** @description Default: every kind. */
                kind?: string;
            }[];
            /** @description For dates that move: first take out the coming events of each asset and kind that `events` has a coming one of. */
            replace?: boolean;
        };
        EwmaParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /**
             * Format: double
             * @description The weight of a row relative to the next.
             */
            decay: number;
            /**
             * Format: double
             * @description The number of equally weighted rows that would be as precise.
             */
            effectiveRows: number;
        };
        /** @description Named factors. With none, the market and the model’s other common factors. */
        Factors: {
            /** @description Series of the model, each a factor. */
            series?: string[];
            /** @description A group’s name by asset name. Each group is a factor beside the market. */
            groups?: {
                [key: string]: string;
            };
            /** @description By factor, an exposure by asset name. */
            exposures?: {
                [key: string]: {
                    [key: string]: number;
                };
            };
        };
        /** @description Fits a model and forecasts with it. */
        FitRequest: {
            /** @constant */
            type: "fit";
            /** @description Free text, by which you know it. */
            label?: string;
            data: components["schemas"]["JobData"];
            /** @description Default: `{"name":"auto"}`. */
            model?: components["schemas"]["ModelOptions"];
            /** @description Past and coming events, for auto and dynamic-factor. The past ones teach how much each kind adds. */
            events?: components["schemas"]["Event"][];
            /**
             * @description Centre each asset on its sample mean, or take the mean as zero.
             * @default sample
             * @enum {string}
             */
            mean?: "sample" | "zero";
            /**
             * @description The number of periods ahead.
             * @default 1
             */
            horizon?: number;
            /**
             * Format: int64
             * @description Decides all randomness.
             * @default 1
             */
            seed?: number;
            /**
             * @description The forecast holds the matrix (dense, the default, for up to 5000 assets), no matrix (volatility), or loadings and specific variances (factor).
             * @enum {string}
             */
            form?: "dense" | "volatility" | "factor";
            /** @description A name that serves wherever the model’s id does. A later fit takes it over. The model does not expire. */
            alias?: string;
            /** @description How many rows back version, asOf and revisions reach at least (default 2500, or as it was). */
            keepRows?: number;
            /** @description Refit the model whenever so many more rows have been applied. */
            refitEvery?: number;
        };
        FitResult: {
            /** @description The model’s name and options, as resolved. */
            model: components["schemas"]["ModelOptions"];
            assets: string[];
            parameters: components["schemas"]["ModelParameters"];
            modelId: string;
            /** @description The number of rows fitted. */
            rows: number;
            /** @description For each asset, the number of returns that it has had. */
            observations: number[];
            /** @description The date of the last row. */
            asOf: string | null;
            /**
             * @description What the returns are. Null if the data did not say, and absent from the results of earlier releases.
             * @enum {string|null}
             */
            returns?: "log" | "simple" | "difference" | null;
            /** @description The series, if any, whose returns are changes of a level, such as a yield. */
            differences?: string[];
            forecast: components["schemas"]["Forecast"];
            /**
             * Format: double
             * @description In sample, with all constants, in the data’s unit.
             */
            logLikelihood: number;
            diagnostics: components["schemas"]["Diagnostics"];
            warnings: components["schemas"]["Warning"][];
        };
        /** @description A fitted model. */
        FittedModel: {
            id: string;
            /** Format: date-time */
            createdAt: string;
            /**
             * Format: date-time
             * @description When it will be deleted. Null while an unfinished job needs it, or it has an alias.
             */
            expiresAt: string | null;
            alias?: string;
            /** @description That of the job that fitted it. */
            label?: string;
            /** @description The dataset that it was first fitted to, which may have expired. */
            datasetId?: string;
            name: string;
            assets: string[];
            /** @description 1 after the fit, and one more for each change. */
            version: number;
            /** @description The number of rows fitted and applied. */
            rows: number;
            /** @description The date of the last of them. */
            asOf: string | null;
            /** @description How many of them the last fit used. */
            fittedRows?: number;
            /**
             * Format: date-time
             * @description The time of its last change.
             */
            updatedAt?: string;
            /** @description Whether it was fitted from prices, and so takes more. */
            takesPrices?: boolean;
            /** @description Whether it takes incomplete rows, and changes of its assets. */
            takesGaps?: boolean;
            /**
             * @description What its returns are, if the data said.
             * @enum {string}
             */
            returns?: "log" | "simple" | "difference";
            /** @description The series, if any, whose returns are changes of a level, such as a yield. */
            differences?: string[];
            /**
             * @description What a row stands for, if the dates show it.
             * @enum {string}
             */
            period?: "day" | "week" | "month" | "quarter" | "year";
            /** @description With period: 252 for days of five-day weeks, for example. */
            periodsPerYear?: number;
            refitEvery?: number;
            reach?: components["schemas"]["Reach"];
            calibration?: components["schemas"]["Calibration"];
            /** @description Suspect rows that still weigh on it, stopped assets, risk that has stopped holding, and a refit that failed. */
            warnings?: components["schemas"]["Warning"][];
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description The model’s name and options, as resolved. */
            model: components["schemas"]["ModelOptions"];
            parameters: components["schemas"]["ModelParameters"];
            /** @description For each asset, the number of returns that it has had. */
            observations: number[];
        };
        /** @description Per period, in the unit of the stored returns and the order of the assets. */
        Forecast: {
            /** @description Absent only from a result that 0.2.0 or earlier stored. */
            assets?: string[];
            horizon: number;
            mean: number[];
            covariance: number[][];
            volatility: number[];
        };
        GetConditionalForecastReply: components["schemas"]["ConditionalForecast"] | components["schemas"]["CompactConditionalForecast"];
        GetForecastReply: components["schemas"]["ModelForecast"] | components["schemas"]["CompactModelForecast"];
        GetJobResultReply: components["schemas"]["BacktestResult"] | components["schemas"]["FitResult"] | components["schemas"]["CompactFitResult"] | components["schemas"]["SimulateResult"] | components["schemas"]["RankResult"];
        GoGarchParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /** @description Of each asset (a row) on each component with a GARCH, which has unit variance. */
            loadings: number[][];
            /** @description Of those components. */
            garch: {
                omega: number[];
                alpha: number[];
                beta: number[];
                standardErrors?: {
                    omega: (number | null)[];
                    alpha: (number | null)[];
                    beta: (number | null)[];
                    mean?: (number | null)[];
                };
            };
        };
        GraphicalDlmParameters: {
            /**
             * Format: double
             * @description Of the next row’s hyper-t distribution.
             */
            degreesOfFreedom: number;
            /** @description The best graph, as pairs of asset names. */
            edges: [
                string,
                string
            ][];
            /**
             * Format: double
             * @description Its log marginal likelihood on the standardised returns plus its log prior, with all constants.
             */
            logPosterior: number;
            /**
             * Format: double
             * @description The Monte Carlo error of logPosterior, for unrestricted graphs.
             */
            standardError?: number;
            /** @description Its complete prime components: all of its cliques if it is decomposable. */
            cliques: string[][];
            /** @description Its prime components that are not complete. */
            primeComponents: string[][];
            /** @description The posterior probability of each edge, pooled over the chains. The diagonal is zero. */
            edgeProbabilities: number[][];
            /** @description Best first. */
            topGraphs: {
                edges: [
                    string,
                    string
                ][];
                /** Format: double */
                logPosterior: number;
                /**
                 * Format: double
                 * @description Present if a Monte Carlo score was rescored.
                 */
                standardError?: number;
                /**
                 * Format: double
                 * @description Its share of the posterior mass of the graphs that the search kept.
                 */
                probability: number;
            }[];
            /** @description The course of the search, thinned. */
            trace: {
                iterations: number[];
                /** @description The best log posterior so far. */
                best: number[];
                /** @description The log posterior of each chain (a row) at those iterations. */
                chains: number[][];
            };
            /** @description The probabilities of the first topGraphs in the forecast. Every new row updates them. */
            mixtureWeights: number[];
            /**
             * Format: double
             * @description By how much calibrate raises the minimum-variance portfolio’s variance. Every new row updates it.
             */
            varianceMultiple?: number;
            /** Format: double */
            stateDiscount: number;
            /** Format: double */
            varianceDiscount: number;
            /** @description The assets that are not regressors: the columns of levels, slopes and smoothed. */
            responses: string[];
            /** @description After the last row, as departures from the job’s sample or zero mean. */
            levels?: number[];
            /** @description After the last row: one row for each regressor. */
            slopes?: number[][];
            /** @description The discounts tried on the given graph or a pilot search’s, the chosen ones first. */
            discountTrials?: {
                /** Format: double */
                stateDiscount: number;
                /** Format: double */
                varianceDiscount: number;
                /** Format: double */
                logLikelihood: number | null;
                /**
                 * Format: double
                 * @description The mean normal log density of a standardised row under its forecast covariance. Later rows weigh more.
                 */
                covarianceScore?: number | null;
            }[];
            smoothed?: {
                /** @description Counted from 1. The lists below have one entry for each. */
                rows: number[];
                dates: string[] | null;
                levels?: number[][];
                /** @description The scale of each level’s posterior. */
                levelDeviations?: number[][];
                slopes?: number[][][];
                /** @description Of the responses’ errors: 1/√E[1/σ²]. */
                volatility: number[][];
                /** @description On the edges of the best graph, in their order. */
                partialCorrelations: number[][];
            };
        };
        GraphicalLassoParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /** Format: double */
            lambda: number;
            /** @description The pairs of assets whose precision is not zero. */
            edges: [
                string,
                string
            ][];
            precision: number[][];
            partialCorrelations: number[][];
            /**
             * Format: double
             * @description −log|Ω| + tr(RΩ) + λ Σ|Ωᵢⱼ| over i ≠ j, for the correlations R.
             */
            objective: number | null;
            tuning?: {
                /** @description Descending. */
                lambdas: number[];
                /** @description Lower is better. */
                scores: number[];
                criterion: string;
            };
        };
        GraphicalParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /** @description The best graph, as pairs of asset names. */
            edges: [
                string,
                string
            ][];
            /**
             * Format: double
             * @description Its log marginal likelihood on the standardised returns plus its log prior, with all constants.
             */
            logPosterior: number;
            /**
             * Format: double
             * @description The Monte Carlo error of logPosterior, for unrestricted graphs.
             */
            standardError?: number;
            /** @description Its complete prime components: all of its cliques if it is decomposable. */
            cliques: string[][];
            /** @description Its prime components that are not complete. */
            primeComponents: string[][];
            /** @description The posterior probability of each edge, pooled over the chains. The diagonal is zero. */
            edgeProbabilities: number[][];
            /** @description Best first. */
            topGraphs: {
                edges: [
                    string,
                    string
                ][];
                /** Format: double */
                logPosterior: number;
                /**
                 * Format: double
                 * @description Present if a Monte Carlo score was rescored.
                 */
                standardError?: number;
                /**
                 * Format: double
                 * @description Its share of the posterior mass of the graphs that the search kept.
                 */
                probability: number;
            }[];
            /** @description The course of the search, thinned. */
            trace: {
                iterations: number[];
                /** @description The best log posterior so far. */
                best: number[];
                /** @description The log posterior of each chain (a row) at those iterations. */
                chains: number[][];
            };
            /** @description From the posterior mean precision of the chosen estimate. With a factor, they are given the market too. */
            partialCorrelations: number[][];
            /** @description With a factor, of unit variance: each asset’s loading on it. The graph is that of the residuals. */
            marketLoadings?: number[];
            /** @description Given the best graph. */
            best: {
                /** @description The posterior mean covariance. */
                covariance: number[][];
                /** @description The posterior mean precision, which is not the inverse of that. */
                precision: number[][];
                /** @description The posterior mean and equal-tailed credible interval of the minimum-variance portfolio. */
                minVariance: {
                    weights: {
                        mean: number[];
                        lower: number[];
                        upper: number[];
                    };
                    volatility: {
                        /** Format: double */
                        mean: number;
                        /** Format: double */
                        lower: number;
                        /** Format: double */
                        upper: number;
                    };
                };
            };
            /** @description Averaged over graphs. */
            average: {
                /** @description The posterior mean covariance. */
                covariance: number[][];
                /** @description The posterior mean precision, which is not the inverse of that. */
                precision: number[][];
                /** @description The posterior mean and equal-tailed credible interval of the minimum-variance portfolio. */
                minVariance: {
                    weights: {
                        mean: number[];
                        lower: number[];
                        upper: number[];
                    };
                    volatility: {
                        /** Format: double */
                        mean: number;
                        /** Format: double */
                        lower: number;
                        /** Format: double */
                        upper: number;
                    };
                };
            };
        };
        /** @description A positions file with a column of dates, and how to read it. */
        HistoryFile: {
            /** @description The text encoding, such as utf-8, utf-16le or windows-1250. */
            encoding?: string;
            /**
             * @description What stands between fields.
             * @enum {string}
             */
            separator?: "comma" | "semicolon" | "tab" | "pipe" | "space" | "colon";
            /**
             * @description The decimal mark.
             * @enum {string}
             */
            decimal?: "point" | "comma";
            /**
             * @description The order of day, month and year in a date like 01/02/03.
             * @enum {string}
             */
            dateOrder?: "dmy" | "mdy" | "ymd";
            /** @description The sheet of a workbook, or the table of a JSON document, by name or number. */
            sheet?: string;
            /** @description Which table to read, where one stands below another (default 1). */
            table?: number;
            /** @description The line that holds the column names, or 0 if none does. */
            header?: number;
            /** @description Columns to leave out, by name or number, with commas between. */
            ignore?: string;
            /**
             * @description Whether the amounts are money (positions) or weights.
             * @enum {string}
             */
            kind?: "positions" | "weights";
            /**
             * @description Whether a weight of 5 is five times the capital, or 5%.
             * @enum {string}
             */
            unit?: "decimal" | "percent";
            /** @description The column of asset names, by name or number. */
            assetColumn?: string;
            /** @description The column of money or weights, by name or number. */
            valueColumn?: string;
            /** @description In its place: the column of shares or contracts, by name or number. */
            quantityColumn?: string;
            /** @description The column of prices by which quantities are multiplied, by name or number, or "none" for the model’s last prices. */
            priceColumn?: string;
            /** @description The column that says long or short, by name or number, or "none". */
            sideColumn?: string;
            /** @description The column of groups, by name or number, or "none". */
            groupColumn?: string;
            /** @description Further names that stand for cash, with commas between, or "none" if no line is cash. */
            cash?: string;
            /** @description The accounts to read, with commas between (default: all). */
            account?: string;
            /** @description Lines to leave out, with commas between: names, places such as "line7", "options" for those without a delta, or "unknown" for all that the model lacks. */
            exclude?: string;
            /** @description The model’s names for the file’s tickers, ISINs or other names: FB=META,US0378331005=AAPL, or *=*.L for all; or a CSV of two columns; or a JSON object. */
            names?: string;
            /** @description Its content. */
            text?: string;
            /**
             * Format: byte
             * @description Or its bytes, as of a workbook.
             */
            base64?: string;
        };
        Holding: {
            /** @description The model's series. For an option, its underlying. A line without one is cash. */
            asset?: string;
            /**
             * Format: double
             * @description Its value in its own currency, negative if short. For a future, its notional. For an option, its premium, which only counts in the totals. On a series of differences, the profit from a rise of one unit.
             */
            amount?: number;
            /**
             * Format: double
             * @description Shares or contracts, negative if short, in place of amount.
             */
            quantity?: number;
            /**
             * Format: double
             * @description Units of the asset in one contract. Default: 1.
             */
            multiplier?: number;
            /**
             * Format: double
             * @description Of one unit of the asset, also for an option. Default: the model's last, as of the version asked.
             */
            price?: number;
            /** @description Of the amount or the price. GBp and GBX are pence. */
            currency?: string;
            /**
             * @description Default: spot. A future has no value, so only its profit bears currency risk.
             * @enum {string}
             */
            type?: "spot" | "future" | "option";
            /**
             * Format: double
             * @description Of an option, for one unit of the underlying: from −1 to 1.
             */
            delta?: number;
            /**
             * Format: double
             * @description Of an option: the change in its delta when the price rises by 1.
             */
            gamma?: number;
            /** @description A name for the line. */
            id?: string;
            /** @description Any labels, such as {"desk": "Core"}. */
            tags?: {
                [key: string]: string;
            };
        };
        HypersphericalGarchParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /** @description Of each asset over its root mean square, one column a lag. */
            logGarch: {
                omega: number[];
                alphaPositive: number[][];
                alphaNegative: number[][];
                beta: number[][];
            };
            /** @description In radians. Row i has one for each asset before i. */
            angles: number[][];
        };
        IewmaParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /**
             * Format: double
             * @description The number of equally weighted rows that would be as precise.
             */
            effectiveRows: number;
        };
        /** @description A job as it stands. */
        Job: {
            id: string;
            /** Format: date-time */
            createdAt: string;
            /**
             * Format: date-time
             * @description When it will be deleted. Null while an unfinished job needs it, or it has an alias.
             */
            expiresAt: string | null;
            type: string;
            /** @description The name of the model, for a fit. */
            model?: string;
            label?: string;
            /** @description The labels of a backtest’s models, or else their names. */
            models?: string[];
            data?: components["schemas"]["JobExtent"];
            /** @description The dataset that it reads. */
            datasetId?: string;
            /** @description The model that it reads or refits. */
            modelId?: string;
            /** @enum {string} */
            status: "queued" | "running" | "succeeded" | "failed" | "cancelled";
            /** Format: double */
            progress: number;
            /** Format: date-time */
            startedAt: string | null;
            /** Format: date-time */
            finishedAt: string | null;
            error?: components["schemas"]["Problem"];
            /** @description On a submission, once the store is three quarters full. */
            warnings?: components["schemas"]["Warning"][];
        };
        /** @description A stored dataset, or the values themselves. */
        JobData: components["schemas"]["JobDataWithKind"] | components["schemas"]["JobDataWithDatasetId"];
        JobDataWithDatasetId: {
            /** @description The assets to use, in this order (default: all). */
            assets?: string[];
            /** @description The first date to use. */
            from?: string;
            /** @description The last date to use. */
            to?: string;
            /**
             * @description What to leave out where returns are missing. The default, auto, drops assets that have ended and then, unless the model takes gaps, incomplete rows.
             * @enum {string}
             */
            gaps?: "auto" | "drop-rows" | "drop-assets" | "refuse";
            /**
             * @description What to do with an asset whose returns never vary (default refuse, but a model that takes gaps drops a few such assets from data with gaps).
             * @enum {string}
             */
            constantAssets?: "refuse" | "drop";
            datasetId: string;
        };
        JobDataWithKind: {
            assets: string[];
            /** @description The first date to use. */
            from?: string;
            /** @description The last date to use. */
            to?: string;
            /**
             * @description What to leave out where returns are missing. The default, auto, drops assets that have ended and then, unless the model takes gaps, incomplete rows.
             * @enum {string}
             */
            gaps?: "auto" | "drop-rows" | "drop-assets" | "refuse";
            /**
             * @description What to do with an asset whose returns never vary (default refuse, but a model that takes gaps drops a few such assets from data with gaps).
             * @enum {string}
             */
            constantAssets?: "refuse" | "drop";
            /**
             * @description Whether the values are prices or returns. It is never guessed.
             * @enum {string}
             */
            kind: "prices" | "returns";
            /**
             * @description Percent returns are divided by 100 on the way in.
             * @enum {string}
             */
            unit?: "decimal" | "percent";
            /**
             * @description The returns to make from prices (default log), or that the file holds. Use difference for yields and spreads, which may be negative.
             * @enum {string}
             */
            returns?: "log" | "simple" | "difference";
            /** @description The series that are yields or spreads among prices. Their differences are taken. */
            differences?: string[];
            /**
             * @description Resamples prices to the last of each week or month.
             * @enum {string}
             */
            frequency?: "weekly" | "monthly";
            /** @description The most rows over which a missing price is carried forward (default 5; 0 for none). */
            maxGap?: number;
            /** @description Free text, by which you know it. */
            label?: string;
            dates?: string[] | null;
            /** @description One row a period. null is a missing value. */
            values: (number | null)[][];
        };
        /** @description The part of its data that a job selects, before gaps are left out. */
        JobExtent: {
            assets: number;
            rows: number;
            firstDate: string | null;
            lastDate: string | null;
        };
        /** @description Datasets to set side by side in a new one, matched by date. */
        JoinRequest: {
            datasetIds: string[];
            /**
             * @description Keep the dates that any dataset has (the default), or only those that all have. Weekends on which some assets never trade are dropped, unless maxGap is 0.
             * @enum {string}
             */
            dates?: "union" | "intersection";
            /** @description New names for all the assets, in the order of the datasets. */
            assets?: string[];
            /**
             * @description Resamples prices to the last of each week or month.
             * @enum {string}
             */
            frequency?: "weekly" | "monthly";
            /** @description The most rows over which a missing price is carried forward (default 5; 0 for none). */
            maxGap?: number;
            /** @description Free text, by which you know it. */
            label?: string;
        };
        JudgedPortfolio: {
            /** Format: double */
            mean: number;
            /**
             * Format: double
             * @description The standard deviation of the realised simple returns.
             */
            volatility: number;
            /**
             * Format: double
             * @description mean / volatility
             */
            informationRatio: number | null;
            /**
             * Format: double
             * @description The mean of Σ|change of weight| from one forecast to the next. With costs or a limit on turnover, of the trades from the drifted weights.
             */
            turnover: number;
            /**
             * Format: double
             * @description The mean cost of trading, in the unit of `mean`, which is net of it.
             */
            cost?: number;
            /**
             * Format: double
             * @description Compounded, net of any costs given. −1 is ruin.
             */
            cumulativeReturn: number | null;
            /**
             * Format: double
             * @description The root mean square of realised return ÷ stated volatility. Above 1, risk was understated.
             */
            bias?: number | null;
            valueAtRisk?: {
                /** Format: double */
                level: number;
                /** @description Every forecast, or beyond one step those that do not overlap. */
                observations: number;
                breaches: number;
                /** Format: double */
                rate: number;
                /**
                 * @description Basel’s zone, from the binomial. Results of earlier releases lack it.
                 * @enum {string}
                 */
                trafficLight?: "green" | "yellow" | "red";
                /** @description Tests that the rate is 1 − level. */
                kupiec: components["schemas"]["TestResult"];
                /** @description Christoffersen’s test that breaches do not cluster. */
                independence: components["schemas"]["TestResult"];
                /** @description Conditional coverage: both at once. */
                christoffersen: components["schemas"]["TestResult"];
            };
            expectedShortfall?: {
                /**
                 * Format: double
                 * @description Acerbi and Székely’s Z₂: 0 is right, and −1 is twice the tail losses stated.
                 */
                statistic: number;
                /**
                 * Format: double
                 * @description One-sided: it is small if the expected shortfall was understated.
                 */
                pValue: number;
            };
            /** @description Against the benchmark. */
            active?: {
                /**
                 * Format: double
                 * @description Of (w − b)′r, before costs.
                 */
                mean: number | null;
                /**
                 * Format: double
                 * @description Realised: the root mean square of (w − b)′r.
                 */
                trackingError: number | null;
                /**
                 * Format: double
                 * @description The root mean square of what the model forecast for it.
                 */
                statedTrackingError: number | null;
                /**
                 * Format: double
                 * @description The root mean square of realised return ÷ stated volatility. Above 1, risk was understated.
                 */
                bias?: number | null;
                valueAtRisk?: {
                    /** Format: double */
                    level: number;
                    /** @description Every forecast, or beyond one step those that do not overlap. */
                    observations: number;
                    breaches: number;
                    /** Format: double */
                    rate: number;
                    /**
                     * @description Basel’s zone, from the binomial. Results of earlier releases lack it.
                     * @enum {string}
                     */
                    trafficLight?: "green" | "yellow" | "red";
                    /** @description Tests that the rate is 1 − level. */
                    kupiec: components["schemas"]["TestResult"];
                    /** @description Christoffersen’s test that breaches do not cluster. */
                    independence: components["schemas"]["TestResult"];
                    /** @description Conditional coverage: both at once. */
                    christoffersen: components["schemas"]["TestResult"];
                };
                expectedShortfall?: {
                    /**
                     * Format: double
                     * @description Acerbi and Székely’s Z₂: 0 is right, and −1 is twice the tail losses stated.
                     */
                    statistic: number;
                    /**
                     * Format: double
                     * @description One-sided: it is small if the expected shortfall was understated.
                     */
                    pValue: number;
                };
            };
        };
        LedoitWolfParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /**
             * Format: double
             * @description The weight on the target, from 0 to 1.
             */
            intensity: number;
        };
        /** @description A line in the base currency. Its contributions include those of its currency. */
        LineRisk: {
            /** @description A name for the line. */
            id?: string;
            /** @description The model's series. For an option, its underlying. A line without one is cash. */
            asset?: string;
            /**
             * @description Default: spot. A future has no value, so only its profit bears currency risk.
             * @enum {string}
             */
            type?: "spot" | "future" | "option";
            /** @description Any labels, such as {"desk": "Core"}. */
            tags?: {
                [key: string]: string;
            };
            currency?: string;
            group?: string;
            /**
             * Format: double
             * @description At which its quantity was valued, in the currency sent.
             */
            price?: number;
            /** Format: double */
            value: number;
            /**
             * Format: double
             * @description The profit from a small gain in its series, over that gain.
             */
            exposure: number;
            /**
             * Format: double
             * @description Its part of the book’s volatility.
             */
            contribution: number;
            /** Format: double */
            valueAtRiskContribution: number;
            /** Format: double */
            expectedShortfallContribution: number;
            /**
             * Format: double
             * @description Its part of the value at risk, over the whole.
             */
            share: number;
        };
        /** @description A scheduled event. Without an asset it concerns all. */
        ListedEvent: {
            date: string;
            asset?: string;
            /**
             * @description Leave it out if it is unknown, or during trading.
             * @enum {string}
             */
            time?: "before-open" | "after-close";
            kind: string;
        };
        MeasuredLimit: {
            label: string;
            /**
             * Format: double
             * @description Less the benchmark’s, if the limit is active.
             */
            value: number;
            /** Format: double */
            min?: number;
            /** Format: double */
            max?: number;
            /** @description Whether the value is at a bound. */
            binding: boolean;
            /**
             * Format: double
             * @description The gain for each unit that the bound rises: in utility or, if only risk counts, in less variance.
             */
            shadowPrice: number;
        };
        /** @description A forecast, in the order of the model’s assets. */
        ModelForecast: {
            /** @description The order of the figures. */
            assets: string[];
            horizon: number;
            mean: number[];
            covariance: number[][];
            volatility: number[];
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description Present if asOf or version was asked for, as is asOf. */
            version?: number;
            /** @description The date of the model’s last row. */
            asOf?: string | null;
            /**
             * @description Present if this is the sum of the rows up to the horizon.
             * @constant
             */
            cumulative?: true;
            /**
             * Format: double
             * @description Present if the figures are for a year.
             */
            periodsPerYear?: number;
            /** @description Present if there are any. */
            warnings?: components["schemas"]["Warning"][];
            /** @description With matrix=correlation. */
            correlation?: number[][];
            /** @description With matrix=precision: the inverse of the covariance. */
            precision?: number[][];
        };
        ModelOptions: components["schemas"]["ModelOptionsAuto"] | components["schemas"]["ModelOptionsSample"] | components["schemas"]["ModelOptionsLedoitWolf"] | components["schemas"]["ModelOptionsOas"] | components["schemas"]["ModelOptionsQis"] | components["schemas"]["ModelOptionsEwma"] | components["schemas"]["ModelOptionsIewma"] | components["schemas"]["ModelOptionsCmIewma"] | components["schemas"]["ModelOptionsCcc"] | components["schemas"]["ModelOptionsDcc"] | components["schemas"]["ModelOptionsOGarch"] | components["schemas"]["ModelOptionsGoGarch"] | components["schemas"]["ModelOptionsHypersphericalGarch"] | components["schemas"]["ModelOptionsBekk"] | components["schemas"]["ModelOptionsSparseBekk"] | components["schemas"]["ModelOptionsBmdc"] | components["schemas"]["ModelOptionsPenalizedCholesky"] | components["schemas"]["ModelOptionsCholeskyGarch"] | components["schemas"]["ModelOptionsBayesianCholesky"] | components["schemas"]["ModelOptionsSparseMsv"] | components["schemas"]["ModelOptionsGraphicalLasso"] | components["schemas"]["ModelOptionsGraphical"] | components["schemas"]["ModelOptionsGraphicalDlm"] | components["schemas"]["ModelOptionsSparseFactor"] | components["schemas"]["ModelOptionsDynamicFactor"];
        /** @description The default: moving averages and factors, blended by how well each has forecast. It takes gaps and any width. */
        ModelOptionsAuto: {
            /**
             * @description This model’s next row is always a Student-t.
             * @enum {string}
             */
            distribution?: "student";
            /** @constant */
            name: "auto";
        };
        /** @description GARCH(1,1) variances with stochastic Cholesky correlations, by Markov chain Monte Carlo. For a few assets. */
        ModelOptionsBayesianCholesky: {
            /**
             * Format: double
             * @description The Bayesian lasso’s λ: each τ² is exponential with mean 2/λ². Larger values steady the correlations.
             * @default 1
             */
            lambda?: number;
            /**
             * @description What the coefficients revert to: all to one level, or each to its sample value plus a shared shift.
             * @default common
             * @enum {string}
             */
            target?: "common" | "sample";
            /**
             * @description Flat in log ω and log α, or in ω and α. The flat one’s intervals miss the truth too often.
             * @default log-flat
             * @enum {string}
             */
            garchPrior?: "log-flat" | "flat";
            /**
             * @description The length of each chain, with its burn-in.
             * @default 10000
             */
            iterations?: number;
            /** @description The first iterations, which are discarded (default: a quarter). */
            burnIn?: number;
            /**
             * @description The number of chains. They are spread over the workers.
             * @default 2
             */
            chains?: number;
            /**
             * Format: double
             * @description The mass of each posterior interval.
             * @default 0.95
             */
            credibleLevel?: number;
            /**
             * @description The draws of the coefficients over which forecasts and updates average.
             * @default 256
             */
            particles?: number;
            /**
             * Format: double
             * @description The cap on α + β of each variance.
             * @default 0.999
             */
            maxPersistence?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "bayesian-cholesky";
        };
        /** @description Multivariate GARCH(1,1) in the BEKK form: scalar, diagonal or full. */
        ModelOptionsBekk: {
            /**
             * @description A and B are multiples of the identity, diagonal, or full. Only the full form has spillovers.
             * @default diagonal
             * @enum {string}
             */
            form?: "scalar" | "diagonal" | "full";
            /**
             * @description The distribution of the shocks. A Student-t has its degrees of freedom estimated.
             * @default normal
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /**
             * @description Fix the long-run covariance at the sample’s, instead of estimating C.
             * @default false
             */
            varianceTargeting?: boolean;
            /**
             * Format: double
             * @description The cap on persistence, the spectral radius of A ⊗ A + B ⊗ B.
             * @default 0.99999
             */
            maxPersistence?: number;
            /**
             * @description Also report robust standard errors.
             * @default false
             */
            standardErrors?: boolean;
            /** @constant */
            name: "bekk";
        };
        /** @description Diagonal BEKK whose parameters drift, learned row by row with a particle filter. */
        ModelOptionsBmdc: {
            /**
             * @description The filter. That of Wu, Hernández-Lobato and Ghahramani (2013), printed, reports drift sizes that stay near the option drift, whatever the data.
             * @default tempered
             * @enum {string}
             */
            method?: "tempered" | "printed";
            /**
             * @description The number of particles in each filter.
             * @default 4000
             */
            particles?: number;
            /** @description Independent filters, run on any workers and pooled with equal weights. Default 1; from 5 assets, up to 3 tempered ones within 12,000 particles. */
            filters?: number;
            /**
             * @description The distribution of the shocks. With normal, a crash leaves few particles, and the answer varies with the seed.
             * @default student
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /**
             * Format: double
             * @description The prior standard deviation of the drift sizes at the first row, for assets of unit variance. 0 keeps the parameters constant.
             * @default 0.005
             */
            drift?: number;
            /**
             * Format: double
             * @description For the tempered filter: the share of each step’s variance that all assets have in common. Default 0.5. With 0 the steps are independent, as the printed filter’s are.
             */
            sharedDrift?: number;
            /**
             * Format: double
             * @description Liu and West’s a: the share of its drift sizes that a particle keeps each time that it is resampled.
             * @default 0.95
             */
            shrinkage?: number;
            /**
             * Format: double
             * @description The probability within the paths’ bands.
             * @default 0.95
             */
            credibleLevel?: number;
            /** @constant */
            name: "bmdc";
        };
        /** @description GARCH(1,1) variances with a constant correlation. With one asset it is plain GARCH(1,1). */
        ModelOptionsCcc: {
            /**
             * @description The distribution of the shocks. A Student-t has its degrees of freedom estimated.
             * @default normal
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /**
             * @description The long-run correlation: that of the residuals, or with qis its nonlinear shrinkage (DCC-NL).
             * @default sample
             * @enum {string}
             */
            target?: "sample" | "qis";
            /**
             * @description Each variance’s model: GARCH(1,1) (the default), or GJR, in which falls and rises weigh differently.
             * @enum {string}
             */
            margins?: "garch" | "gjr";
            /**
             * Format: double
             * @description The cap on α + β of each variance.
             * @default 0.999
             */
            maxPersistence?: number;
            /**
             * @description Estimate each asset’s constant mean together with its GARCH.
             * @default false
             */
            jointMean?: boolean;
            /**
             * @description The first variance: the residuals’ mean square m, or with presample ω + (α + β)m.
             * @default mean-square
             * @enum {string}
             */
            varianceStart?: "mean-square" | "presample";
            /**
             * @description Also report robust standard errors.
             * @default false
             */
            standardErrors?: boolean;
            /** @constant */
            name: "ccc";
        };
        /** @description Lasso regressions of each asset on those before it, with log-GARCH innovations, averaged over orders of the assets. */
        ModelOptionsCholeskyGarch: {
            /**
             * @description Average over random orders of the assets, or use one: the data’s, BIC’s or the best permutation algorithm’s.
             * @default average
             * @enum {string}
             */
            order?: "average" | "given" | "bic" | "bpa";
            /**
             * @description The number of random orders to average.
             * @default 100
             */
            permutations?: number;
            /**
             * @description What is averaged: the orders’ covariances, or as printed their T and D. Default: covariances, or factors for the median.
             * @enum {string}
             */
            averaging?: "covariances" | "factors";
            /**
             * @description How the orders are averaged, entry by entry.
             * @default mean
             * @enum {string}
             */
            statistic?: "mean" | "median";
            /**
             * @description Rescale so that squared returns over their variances average one in sample, for each asset and the market.
             * @default true
             */
            calibrate?: boolean;
            /**
             * @description How each asset is regressed on those before it.
             * @default lasso
             * @enum {string}
             */
            regression?: "lasso" | "least-squares";
            /**
             * @description The folds that choose the penalty of each lasso.
             * @default 10
             */
            folds?: number;
            /**
             * @description The model of each innovation’s variance: asymmetric log-GARCH, GARCH(1,1), or none.
             * @default log-garch
             * @enum {string}
             */
            variance?: "log-garch" | "garch" | "constant";
            /**
             * @description u: the past log-variances in a log-GARCH.
             * @default 1
             */
            varianceLags?: number;
            /**
             * @description v: the past shocks in a log-GARCH.
             * @default 1
             */
            shockLags?: number;
            /**
             * Format: double
             * @description Added to a squared shock before its logarithm, as a share of its mean square, so that zeros do no harm.
             * @default 0.02
             */
            offset?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "cholesky-garch";
        };
        /** @description Several iterated EWMAs, from fast to slow, blended by their likelihood over the latest rows. */
        ModelOptionsCmIewma: {
            /** @description The half-lives of each iterated EWMA. Default: `[{"volatilityHalfLife":10,"correlationHalfLife":21},{"volatilityHalfLife":21,"correlationHalfLife":63},{"volatilityHalfLife":63,"correlationHalfLife":125},{"volatilityHalfLife":125,"correlationHalfLife":250},{"volatilityHalfLife":250,"correlationHalfLife":500}]`. */
            members?: {
                /**
                 * Format: double
                 * @description The number of rows after which a squared return counts half.
                 * @default 63
                 */
                volatilityHalfLife?: number;
                /**
                 * Format: double
                 * @description The same for the products of standardised returns.
                 * @default 250
                 */
                correlationHalfLife?: number;
            }[];
            /**
             * @description The number of latest rows whose likelihood sets the weights.
             * @default 10
             */
            lookback?: number;
            /**
             * Format: double
             * @description The share by which the first member’s variances are raised.
             * @default 0.05
             */
            inflation?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "cm-iewma";
        };
        /** @description GARCH(1,1) variances with dynamic conditional correlations. */
        ModelOptionsDcc: {
            /**
             * @description The distribution of the shocks. A Student-t has its degrees of freedom estimated.
             * @default normal
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /**
             * @description The long-run correlation: that of the residuals, or with qis its nonlinear shrinkage (DCC-NL).
             * @default sample
             * @enum {string}
             */
            target?: "sample" | "qis";
            /**
             * @description Each variance’s model: GARCH(1,1) (the default), or GJR, in which falls and rises weigh differently.
             * @enum {string}
             */
            margins?: "garch" | "gjr";
            /**
             * Format: double
             * @description The cap on α + β of each variance.
             * @default 0.999
             */
            maxPersistence?: number;
            /**
             * @description Estimate each asset’s constant mean together with its GARCH.
             * @default false
             */
            jointMean?: boolean;
            /**
             * @description The first variance: the residuals’ mean square m, or with presample ω + (α + β)m.
             * @default mean-square
             * @enum {string}
             */
            varianceStart?: "mean-square" | "presample";
            /**
             * @description Also report robust standard errors.
             * @default false
             */
            standardErrors?: boolean;
            /**
             * @description What a and b maximise: the full likelihood (default up to 50 assets), or a sum over pairs of assets.
             * @enum {string}
             */
            likelihood?: "full" | "composite";
            /** @description Let joint falls raise correlations more than joint rises do, by a weight g (aDCC; default false). */
            asymmetric?: boolean;
            /**
             * @description With 1, for large panels: a GARCH for the market, and a DCC by the composite likelihood for what it leaves.
             * @default 0
             */
            factors?: number;
            /** @constant */
            name: "dcc";
        };
        /** @description Moving loadings on statistical factors, plus specific variances: for thousands of assets, with gaps. */
        ModelOptionsDynamicFactor: {
            /**
             * @description This model’s next row is always a Student-t.
             * @enum {string}
             */
            distribution?: "student";
            /** @constant */
            name: "dynamic-factor";
        };
        /** @description The exponentially weighted moving average of the returns’ outer products. */
        ModelOptionsEwma: {
            /**
             * Format: double
             * @description The number of rows after which a row counts half.
             * @default 125
             */
            halfLife?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "ewma";
        };
        /** @description Generalised orthogonal GARCH: a GARCH(1,1) for each independent component of the returns. */
        ModelOptionsGoGarch: {
            /**
             * @description The most steps of the search for independence.
             * @default 2000
             */
            iterations?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "go-garch";
        };
        /** @description A Bayesian Gaussian graphical model, its graph found by shotgun stochastic search. */
        ModelOptionsGraphical: {
            /** @description A fixed graph, as pairs of asset names or by name. With it there is no search. */
            graph?: components["schemas"]["ModelOptionsGraphicalGraphKeyword"] | [
                string,
                string
            ][];
            /**
             * @description The shotgun stochastic search, or a Markov chain to compare it with.
             * @default shotgun
             * @enum {string}
             */
            search?: "shotgun" | "metropolis" | "gibbs";
            /** @description For each chain: shotgun steps, or Metropolis or Gibbs sweeps of as many proposals as there are pairs of assets. The default depends on the number of assets. */
            iterations?: number;
            /** @description For decomposable graphs: the most times that each chain is heated and cooled. It stops once the chains agree. Default: up to 40, within about 50 s of one thread; or 1 for Metropolis and Gibbs, and if iterations, neighbours, retain or annealing is given. */
            rounds?: number;
            /** @description Independent chains, which run on any workers. Their results are pooled, and their agreement is reported. Default 16 for the decomposable shotgun, and 4 for the other searches. */
            chains?: number;
            /** @description F1: how many neighbours, drawn at random, a shotgun step scores. Default all, or at most 500 unrestricted ones. */
            neighbours?: number;
            /** @description F2: among how many of the best scored neighbours a shotgun step chooses. Default all. */
            retain?: number;
            /**
             * Format: double
             * @description The power to which a step raises posterior probabilities. By default the decomposable shotgun cools on a schedule, and the other searches use 1.
             */
            annealing?: number;
            /** @description How many times, before each step of the decomposable shotgun, to propose moving a branch of the graph from one asset to another. Default 16, or 0 if neighbours, retain or annealing is given. */
            transfers?: number;
            /** @description The first graph. Default "empty", or for unrestricted graphs "decomposable": the best that a decomposable search finds. */
            start?: components["schemas"]["ModelOptionsGraphicalStartKeyword"] | [
                string,
                string
            ][];
            /** @description The most assets that a search may join all to each other. Default rows − 1. */
            maxCliqueSize?: number;
            /**
             * @description How many of the best graphs to list.
             * @default 10
             */
            topGraphs?: number;
            /**
             * @description Which graphs to search. Unrestricted ones need Monte Carlo scores, and suit a few dozen assets.
             * @default decomposable
             * @enum {string}
             */
            graphs?: "decomposable" | "unrestricted";
            /**
             * @description 1 takes the market out first. An edge then means dependence given the market and all other assets.
             * @default 0
             */
            factors?: number;
            /** @description The hyper-inverse Wishart prior on the covariance, and the Bernoulli prior on the edges. */
            prior?: {
                /**
                 * Format: double
                 * @description b in the prior HIW(b, τI).
                 * @default 3
                 */
                degreesOfFreedom?: number;
                /**
                 * Format: double
                 * @description τ in the prior HIW(b, τI) of the standardised returns.
                 * @default 1
                 */
                scale?: number;
                /**
                 * Format: double
                 * @description The prior probability of each edge. Default 2/(assets − 1), at most 0.5.
                 */
                edgeProbability?: number;
            };
            /**
             * @description Draws for each constant of an incomplete prime component. The best graphs get 25 times as many.
             * @default 128
             */
            monteCarloDraws?: number;
            /**
             * @description The forecast: the posterior mean covariance averaged over graphs, or that of the best graph.
             * @default average
             * @enum {string}
             */
            estimate?: "average" | "best";
            /**
             * @description Posterior draws of the covariance, for credible intervals.
             * @default 1000
             */
            draws?: number;
            /**
             * Format: double
             * @description The probability within a credible interval.
             * @default 0.95
             */
            credibleLevel?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "graphical";
        };
        /** @description A matrix dynamic linear model whose discounted covariance follows a decomposable graph. */
        ModelOptionsGraphicalDlm: {
            /** @description A fixed graph, as pairs of asset names or by name. With it there is no search. */
            graph?: components["schemas"]["ModelOptionsGraphicalDlmGraphKeyword"] | [
                string,
                string
            ][];
            /**
             * @description The shotgun stochastic search, or a Markov chain to compare it with.
             * @default shotgun
             * @enum {string}
             */
            search?: "shotgun" | "metropolis" | "gibbs";
            /** @description For each chain: shotgun steps, or Metropolis or Gibbs sweeps of as many proposals as there are pairs of assets. The default depends on the number of assets. */
            iterations?: number;
            /** @description For decomposable graphs: the most times that each chain is heated and cooled. It stops once the chains agree. Default: up to 40, within about 50 s of one thread; or 1 for Metropolis and Gibbs, and if iterations, neighbours, retain or annealing is given. */
            rounds?: number;
            /** @description Independent chains, which run on any workers. Their results are pooled, and their agreement is reported. Default 16 for the decomposable shotgun, and 4 for the other searches. */
            chains?: number;
            /** @description F1: how many neighbours, drawn at random, a shotgun step scores. Default all, or at most 500 unrestricted ones. */
            neighbours?: number;
            /** @description F2: among how many of the best scored neighbours a shotgun step chooses. Default all. */
            retain?: number;
            /**
             * Format: double
             * @description The power to which a step raises posterior probabilities. By default the decomposable shotgun cools on a schedule, and the other searches use 1.
             */
            annealing?: number;
            /** @description How many times, before each step of the decomposable shotgun, to propose moving a branch of the graph from one asset to another. Default 16, or 0 if neighbours, retain or annealing is given. */
            transfers?: number;
            /** @description The search’s first graph. Default "empty". */
            start?: components["schemas"]["ModelOptionsGraphicalDlmStartKeyword"] | [
                string,
                string
            ][];
            /** @description The most assets that a search may join all to each other. Default rows − 1. */
            maxCliqueSize?: number;
            /**
             * @description How many of the best graphs to list.
             * @default 10
             */
            topGraphs?: number;
            /**
             * @description Whether each asset has a local level. Without it the mean is known: the job’s sample or zero mean.
             * @default true
             */
            level?: boolean;
            /** @description Assets, such as market factors, on whose returns of the same row all others are regressed. They stay out of the graph. */
            regressors?: string[];
            /**
             * Format: double
             * @description The share of information about levels and slopes that survives a row. Default: tuned.
             */
            stateDiscount?: number;
            /**
             * Format: double
             * @description δ: the share of information about the covariance that survives a row. Default: tuned.
             */
            varianceDiscount?: number;
            /**
             * @description What tuned discounts maximise: the normal log score of the forecast covariances, or the model’s own likelihood, which gives up accuracy of the covariance for heavier tails.
             * @default covariance
             * @enum {string}
             */
            tuning?: "covariance" | "density";
            /** @description Whether the forecast gains the common shock that the minimum-variance portfolio’s past errors call for. Default true. */
            calibrate?: boolean;
            /** @description The prior before the first row, and the Bernoulli prior on the edges. */
            prior?: {
                /**
                 * Format: double
                 * @description b₀ in the prior HIW(b₀, τI).
                 * @default 3
                 */
                degreesOfFreedom?: number;
                /**
                 * Format: double
                 * @description τ in the prior HIW(b, τI) of the standardised returns.
                 * @default 1
                 */
                scale?: number;
                /**
                 * Format: double
                 * @description The prior probability of each edge. Default 2/(assets − 1), at most 0.5.
                 */
                edgeProbability?: number;
                /**
                 * Format: double
                 * @description C₀: the prior variance of a level or slope, as a multiple of the error variance.
                 * @default 1
                 */
                stateVariance?: number;
            };
            /**
             * @description How many of the best graphs the forecast mixes. Every new row updates their probabilities.
             * @default 5
             */
            mixture?: number;
            /**
             * @description At how many evenly spaced rows to report estimates given all the data.
             * @default 0
             */
            smoothing?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "graphical-dlm";
        };
        /** @enum {string} */
        ModelOptionsGraphicalDlmGraphKeyword: "empty" | "full";
        /** @enum {string} */
        ModelOptionsGraphicalDlmStartKeyword: "empty" | "full";
        /** @enum {string} */
        ModelOptionsGraphicalGraphKeyword: "empty" | "full";
        /** @description A sparse precision matrix by an L1 penalty on the inverse correlations. */
        ModelOptionsGraphicalLasso: {
            /**
             * Format: double
             * @description The penalty on the off-diagonal entries of the inverse correlation matrix. Default: cross-validated.
             */
            lambda?: number;
            /**
             * @description The folds of the cross-validation, each a stretch of time.
             * @default 5
             */
            folds?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "graphical-lasso";
        };
        /** @enum {string} */
        ModelOptionsGraphicalStartKeyword: "empty" | "full" | "decomposable";
        /** @description Asymmetric log-GARCH variances with a constant correlation, given by its hyperspherical angles. */
        ModelOptionsHypersphericalGarch: {
            /**
             * @description u: the past log-variances in a log-GARCH.
             * @default 1
             */
            varianceLags?: number;
            /**
             * @description v: the past shocks in a log-GARCH.
             * @default 1
             */
            shockLags?: number;
            /**
             * Format: double
             * @description Added to a squared shock before its logarithm, as a share of its mean square, so that zeros do no harm.
             * @default 0.02
             */
            offset?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "hyperspherical-garch";
        };
        /** @description Iterated EWMA: one moving average for the volatilities, and a slower one for the correlations. */
        ModelOptionsIewma: {
            /**
             * Format: double
             * @description The number of rows after which a squared return counts half.
             * @default 63
             */
            volatilityHalfLife?: number;
            /**
             * Format: double
             * @description The same for the products of standardised returns.
             * @default 250
             */
            correlationHalfLife?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "iewma";
        };
        /** @description The sample covariance shrunk linearly towards a simple target, by an intensity that the data decide. */
        ModelOptionsLedoitWolf: {
            /**
             * @description What to shrink towards. The single factor is the equal-weight portfolio.
             * @default identity
             * @enum {string}
             */
            target?: "identity" | "constant-correlation" | "single-factor";
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "ledoit-wolf";
        };
        /** @description Orthogonal GARCH: a GARCH(1,1) for each principal component of the correlations. */
        ModelOptionsOGarch: {
            /** @description The leading components that get a GARCH (default and at most: all). The rest keep their variance. */
            factors?: number;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "o-garch";
        };
        /** @description Oracle approximating shrinkage towards a multiple of the identity, derived for normal returns. */
        ModelOptionsOas: {
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "oas";
        };
        /** @description A constant covariance from penalised regressions of each asset on those before it. The order of the assets matters. */
        ModelOptionsPenalizedCholesky: {
            /**
             * @description l1 sets coefficients of the factor to zero; l2 shrinks them all.
             * @default l1
             * @enum {string}
             */
            penalty?: "l1" | "l2";
            /**
             * Format: double
             * @description The penalty’s weight against −2 × the summed log-likelihood of standardised returns. Default: tuned.
             */
            lambda?: number;
            /**
             * @description How lambda is chosen: by the likelihood of held-out rows, or by generalised cross-validation.
             * @default cross-validation
             * @enum {string}
             */
            tuning?: "cross-validation" | "gcv";
            /**
             * @description The folds of the cross-validation.
             * @default 5
             */
            folds?: number;
            /** @description Take the variances and the market factor from the sample, and the rest from the estimate (default false: Huang’s estimate). */
            calibrate?: boolean;
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "penalized-cholesky";
        };
        /** @description Quadratic-inverse shrinkage: each eigenvalue of the sample covariance is corrected on its own. */
        ModelOptionsQis: {
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "qis";
        };
        /** @description The sample covariance: every row counts alike. */
        ModelOptionsSample: {
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "sample";
        };
        /** @description Full BEKK that keeps only the spillovers which the data support, each with its test statistic. */
        ModelOptionsSparseBekk: {
            /**
             * @description Keep the spillovers that pass a test, or those that survive the L1 penalty of Yao, Zou and Xing (2024). Default: stepwise, unless an option of the lasso is given.
             * @enum {string}
             */
            selection?: "stepwise" | "lasso";
            /**
             * Format: double
             * @description For stepwise selection. The nominal chance of any false edge, shared among all the possible ones.
             * @default 0.01
             */
            significance?: number;
            /**
             * Format: double
             * @description For the lasso. The penalty’s weight beside the mean log-likelihood per row, for assets in penaltyUnit. Default: tuned.
             */
            lambda?: number;
            /**
             * @description For the lasso. The criterion that chooses lambda on the held-out rows.
             * @default bic
             * @enum {string}
             */
            tuning?: "bic" | "aic";
            /**
             * Format: double
             * @description For the lasso. The share of rows, the latest, on which lambda is chosen.
             * @default 0.2
             */
            holdOut?: number;
            /**
             * @description For the lasso. The number of values on the path.
             * @default 15
             */
            lambdaCount?: number;
            /**
             * Format: double
             * @description For the lasso. The path’s smallest lambda over its largest.
             * @default 0.05
             */
            lambdaRatio?: number;
            /**
             * @description For the lasso. Go on to the smallest lambda even after the criterion has clearly turned worse.
             * @default false
             */
            wholePath?: boolean;
            /**
             * @description For the lasso. Also penalise C off its diagonal, as Yao, Zou and Xing (2024) do. Correlation then shows up as spillover.
             * @default false
             */
            penalizeIntercept?: boolean;
            /**
             * @description For the lasso. Penalise the parameters of assets scaled to unit variance or, as Yao, Zou and Xing (2024) do, those in the data’s unit.
             * @default deviation
             * @enum {string}
             */
            penaltyUnit?: "deviation" | "data";
            /**
             * @description The most steps of the final search. Each fit that is only compared gets a quarter of them.
             * @default 900
             */
            iterations?: number;
            /**
             * @description The distribution of the shocks. Default: normal, but student for stepwise selection where one row holds over half of an asset’s variance.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /**
             * Format: double
             * @description The cap on persistence, the spectral radius of A ⊗ A + B ⊗ B.
             * @default 0.99999
             */
            maxPersistence?: number;
            /** @constant */
            name: "sparse-bekk";
        };
        /** @description Latent and observed factors with sparse loadings, found by an evolutionary search and Gibbs sampling. */
        ModelOptionsSparseFactor: {
            /**
             * @description Whether to add and drop factors and assets, or to keep the starting ones.
             * @default evolutionary
             * @enum {string}
             */
            search?: "evolutionary" | "none";
            /**
             * @description Whether the search weighs rows as a Student-t does, so that large rows do not pass for factors. With false it is that of Carvalho (2006).
             * @default true
             */
            robust?: boolean;
            /** @description The number of factors to start with (default: one for each founder, or else 1). */
            factors?: number;
            /** @description Assets that define the first factors: each loads positively on its own and on no later one. */
            founders?: string[];
            /** @description The assets that the search grows from (default: all). */
            startingAssets?: string[];
            /** @description Columns of the data, such as a market index, that act as observed factors under the same prior. */
            regressors?: string[];
            /**
             * @description The search adds no factor beyond this many.
             * @default 30
             */
            maxFactors?: number;
            /** @description The search adds no asset beyond this many. */
            maxAssets?: number;
            /**
             * @description The most assets that one step adds.
             * @default 10
             */
            assetsPerStep?: number;
            /**
             * Format: double
             * @description The inclusion probability above which the search counts an asset as loading on a factor.
             * @default 0.95
             */
            threshold?: number;
            /** @description How many assets must load on a factor for it to be kept (default 2, or 3 beyond 50 assets). */
            minAssetsPerFactor?: number;
            /**
             * @description How assets outside the model are rated: by one regression for each factor, or by an auxiliary chain.
             * @default shortcut
             * @enum {string}
             */
            screening?: "shortcut" | "sampler";
            /**
             * @description The length of each of the search’s chains, half of it burn-in.
             * @default 600
             */
            searchIterations?: number;
            /**
             * @description The length of each chain, with its burn-in.
             * @default 4000
             */
            iterations?: number;
            /** @description The first iterations, which are discarded (default: a quarter). */
            burnIn?: number;
            /**
             * @description The number of chains. They are spread over the workers.
             * @default 2
             */
            chains?: number;
            /**
             * Format: double
             * @description The mass of each posterior interval.
             * @default 0.95
             */
            credibleLevel?: number;
            /** @description The sparsity prior, for returns of unit variance. */
            prior?: {
                /**
                 * Format: double
                 * @description r: the prior mean of ρ, the share of assets that may load on a factor.
                 * @default 0.001
                 */
                baseRate?: number;
                /**
                 * Format: double
                 * @description s: as how many assets that prior counts.
                 * @default 200
                 */
                baseRateWeight?: number;
                /**
                 * Format: double
                 * @description m: the chance that an asset that may load does so.
                 * @default 0.9
                 */
                inclusionMean?: number;
                /**
                 * Format: double
                 * @description a in τ ~ b/χ²(a), where τ is the variance of a factor’s non-zero loadings.
                 * @default 5
                 */
                loadingDegreesOfFreedom?: number;
                /**
                 * Format: double
                 * @description b in τ ~ b/χ²(a).
                 * @default 1
                 */
                loadingScale?: number;
                /**
                 * Format: double
                 * @description a in ψ ~ b/χ²(a), where ψ is an asset’s idiosyncratic variance.
                 * @default 2
                 */
                noiseDegreesOfFreedom?: number;
                /**
                 * Format: double
                 * @description b in ψ ~ b/χ²(a).
                 * @default 0.2
                 */
                noiseScale?: number;
            };
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "sparse-factor";
        };
        /** @description Stochastic volatility with a constant correlation, from a sparse VAR of log squared returns and a Kalman filter. */
        ModelOptionsSparseMsv: {
            /** @description m: the lags of the VAR in step 1. Default: 10, or fewer with over 150 assets. */
            lags?: number;
            /**
             * @description The penalty on the coefficients of step 1.
             * @default lasso
             * @enum {string}
             */
            penalty?: "none" | "lasso" | "adaptive-lasso" | "scad" | "mcp";
            /**
             * Format: double
             * @description The penalty’s level, against half the mean squared error. Default: by hv-block cross-validation.
             */
            lambda?: number;
            /**
             * @description The blocks of the cross-validation.
             * @default 5
             */
            folds?: number;
            /**
             * Format: double
             * @description SCAD’s a (above 2, default 3.5) or MCP’s b (default 3).
             */
            concavity?: number;
            /**
             * Format: double
             * @description The adaptive lasso’s weights are its pilot estimates to the minus this power.
             * @default 1
             */
            adaptivePower?: number;
            /**
             * Format: double
             * @description Keeps the logarithm of a zero return finite; a share of the asset’s variance.
             * @default 0.02
             */
            offset?: number;
            /**
             * @description Φ: diagonal and shrunk to a common value, or as printed full and by least squares.
             * @default diagonal
             * @enum {string}
             */
            transition?: "diagonal" | "full";
            /**
             * @description The noise’s covariance: from autocovariances, or as printed a multiple of the whole with variances of π²/2.
             * @default estimated
             * @enum {string}
             */
            noise?: "estimated" | "printed";
            /**
             * @description Γ: of the returns over their volatilities, or as printed of the returns themselves.
             * @default residuals
             * @enum {string}
             */
            correlation?: "residuals" | "returns";
            /**
             * @description With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.
             * @enum {string}
             */
            distribution?: "normal" | "student";
            /** @constant */
            name: "sparse-msv";
        };
        /** @description What the model estimated. Its form follows from the model’s name. */
        ModelParameters: components["schemas"]["SparseMsvParameters"] | components["schemas"]["GraphicalDlmParameters"] | components["schemas"]["SparseFactorParameters"] | components["schemas"]["BayesianCholeskyParameters"] | components["schemas"]["GraphicalParameters"] | components["schemas"]["SparseBekkParameters"] | components["schemas"]["PenalizedCholeskyParameters"] | components["schemas"]["GraphicalLassoParameters"] | components["schemas"]["AutoParameters"] | components["schemas"]["BekkParameters"] | components["schemas"]["DynamicFactorParameters"] | components["schemas"]["DccParameters"] | components["schemas"]["OGarchParameters"] | components["schemas"]["CholeskyGarchParameters"] | components["schemas"]["EwmaParameters"] | components["schemas"]["CmIewmaParameters"] | components["schemas"]["GoGarchParameters"] | components["schemas"]["HypersphericalGarchParameters"] | components["schemas"]["LedoitWolfParameters"] | components["schemas"]["OasParameters"] | components["schemas"]["QisParameters"] | components["schemas"]["IewmaParameters"] | components["schemas"]["CccParameters"] | components["schemas"]["BmdcParameters"] | components["schemas"]["SampleParameters"] | components["schemas"]["NoParameters"];
        NoParameters: Record<string, never>;
        OGarchParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /** @description Of each asset (a row) on each component with a GARCH, which has unit variance. */
            loadings: number[][];
            /** @description Of those components. */
            garch: {
                omega: number[];
                alpha: number[];
                beta: number[];
                standardErrors?: {
                    omega: (number | null)[];
                    alpha: (number | null)[];
                    beta: (number | null)[];
                    mean?: (number | null)[];
                };
            };
            /**
             * Format: double
             * @description The share of the standardised returns’ variance in those components.
             */
            varianceShare: number;
        };
        OasParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /**
             * Format: double
             * @description The weight on the target, from 0 to 1.
             */
            intensity: number;
        };
        /** @description New or corrected rows for a fitted model. */
        Observations: {
            /** @description The names of the columns, in any order (default: the model’s assets, in its order). */
            assets?: string[];
            /** @description One for each row. */
            dates?: string[] | null;
            /** @description One row a period. null is a missing value. Only actions, remove and confirm need none. */
            values?: (number | null)[][];
            /**
             * @description What the values are (default returns). Prices need a model that was fitted from prices.
             * @enum {string}
             */
            kind?: "returns" | "prices";
            /**
             * @description Percent returns are divided by 100 on the way in.
             * @enum {string}
             */
            unit?: "decimal" | "percent";
            /**
             * @description What to do with columns that the model lacks (default refuse). Only a model that takes gaps can add them.
             * @enum {string}
             */
            extraAssets?: "refuse" | "ignore" | "add";
            /**
             * @description A null refuses the update, skips its row, is replaced by its mean given the rest of the row, or is left missing (allow, for a model that takes gaps). auto is allow with a warning where it can be, and else refuse.
             * @default refuse
             * @enum {string}
             */
            missing?: "refuse" | "skip" | "impute" | "allow" | "auto";
            /** @description These are a vendor’s adjusted prices, which are compared with the model’s by their returns. Include a row that the model has. A file’s adjusted-close column implies it. */
            adjusted?: boolean;
            /** @description For raw prices. Each waits for its date. */
            actions?: components["schemas"]["CorporateAction"][];
            /** @description The dates of rows to take out. */
            remove?: string[];
            /** @description Suspect values that are real. */
            confirm?: components["schemas"]["Confirmation"][];
            /** @description Accept other values for a known date, and an earlier date. Assets that are not named keep their values. */
            revise?: boolean;
            /**
             * @description A row that looks wrong is applied with a warning (the default), or refuses the update.
             * @enum {string}
             */
            onSuspect?: "apply" | "refuse";
            /** @description Answer as if the rows were applied, and change nothing. */
            dryRun?: boolean;
            /** @description Apply the rows only to this version of the model. */
            expectedVersion?: number;
            /**
             * @description The number of periods ahead.
             * @default 1
             */
            horizon?: number;
            /**
             * @description The forecast holds the matrix (dense, the default, for up to 5000 assets), no matrix (volatility), or loadings and specific variances (factor).
             * @enum {string}
             */
            form?: "dense" | "volatility" | "factor";
        };
        /** @description A book against its value at risk on the model’s latest rows. */
        PastBreaches: {
            dates: string[] | null;
            /** @description Of the book as it is now, on each row. Negative for a loss. */
            profit: number[];
            /** @description Parametric, for that one row, from the rows before it and the present parameters. */
            valueAtRisk: number[];
            /** @description How many of these rows, from the first, the model was fitted to. They flatter it. */
            fittedRows: number;
            coverage: {
                /** Format: double */
                level: number;
                /** @description Every forecast, or beyond one step those that do not overlap. */
                observations: number;
                breaches: number;
                /** Format: double */
                rate: number;
                /**
                 * @description Basel’s zone, from the binomial. Results of earlier releases lack it.
                 * @enum {string}
                 */
                trafficLight?: "green" | "yellow" | "red";
                /** @description Tests that the rate is 1 − level. */
                kupiec: components["schemas"]["TestResult"];
                /** @description Christoffersen’s test that breaches do not cluster. */
                independence: components["schemas"]["TestResult"];
                /** @description Conditional coverage: both at once. */
                christoffersen: components["schemas"]["TestResult"];
            };
        };
        /** @description The forecast for each row from the rows before it, by the fitted parameters. It is null before an asset’s first return. */
        Path: {
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @enum {string} */
            kind: "volatility" | "correlation" | "covariance";
            assets: string[];
            /** @description For correlations: every pair of the assets. */
            pairs?: [
                string,
                string
            ][];
            /** @description The number of rows fitted and applied. */
            total: number;
            offset: number;
            /** @description The offset of the next page, or null after the last. */
            next: number | null;
            dates: string[] | null;
            /** @description A row for each date: a volatility an asset, or a correlation a pair. */
            values?: (number | null)[][];
            /** @description For covariances: a matrix for each date. */
            matrices?: (number | null)[][][];
        };
        PenalizedCholeskyParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /** Format: double */
            lambda: number;
            /** @description T: unit lower triangular, with TΣT′ = D before any calibration. */
            factor: number[][];
            /** @description The diagonal of D. */
            innovationVariances: number[];
            covariance: number[][];
            precision: number[][];
            /**
             * Format: double
             * @description The share of zeros below the diagonal of T.
             */
            sparsity: number;
            tuning?: {
                /** @description Descending. */
                lambdas: number[];
                /** @description Lower is better. */
                scores: number[];
                criterion: string;
            };
        };
        /** @description The weights to hold, their risk, and the trades that lead to them. */
        Portfolio: {
            /** @description Those to choose among, and then any others that are held today. */
            assets: string[];
            /** @description In the order of the assets. They sum to the budget. */
            weights: number[];
            /**
             * Format: double
             * @description Over the horizon.
             */
            volatility: number;
            /**
             * Format: double
             * @description Before costs.
             */
            expectedReturn: number;
            /** @description Each asset’s part of the volatility. */
            contributions: number[];
            /**
             * Format: double
             * @description With a benchmark: the volatility of w − b.
             */
            trackingError?: number;
            /** @description With current weights: w − current. */
            trades?: number[];
            /**
             * Format: double
             * @description Σ|trades|
             */
            turnover?: number;
            /**
             * Format: double
             * @description Of the trades.
             */
            cost?: number;
            /** @description Those of the request, and then budget, maxGross, maxTurnover, targetReturn and maxVolatility, if set. */
            limits: components["schemas"]["MeasuredLimit"][];
            groups?: {
                name: string;
                /** Format: double */
                weight: number;
                /** Format: double */
                activeWeight?: number;
            }[];
            maxAssets?: {
                held: number;
                /**
                 * Format: double
                 * @description The utility or, if only risk counts, the volatility or tracking error.
                 */
                value: number;
                /**
                 * Format: double
                 * @description No choice of so many assets has a better value.
                 */
                bound: number;
                /**
                 * Format: double
                 * @description |value − bound|: the most by which the best choice is better.
                 */
                gap: number;
            };
            horizon: number;
            /**
             * Format: double
             * @description Of the covariance. Beyond 100 assets it is a lower bound.
             */
            conditionNumber: number;
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description 1 after the fit, and one more for each change. */
            version: number;
            /** @description The date of the model’s last row. */
            asOf: string | null;
            warnings: components["schemas"]["Warning"][];
        };
        PortfolioLimit: {
            /** @description Its name in answers (default: the group’s, or its number). */
            label?: string;
            /** @description Limit the total weight of this one of `groups`. */
            group?: string;
            /** @description Or limit Σ aᵢwᵢ for these aᵢ, such as betas. The others are 0. */
            weights?: {
                [key: string]: number;
            };
            /** Format: double */
            min?: number;
            /** Format: double */
            max?: number;
            /** @description Measure it against the benchmark. */
            active?: boolean;
        };
        PortfolioPerformance: {
            /** Format: double */
            mean: number;
            /**
             * Format: double
             * @description The standard deviation of the realised simple returns.
             */
            volatility: number;
            /**
             * Format: double
             * @description mean / volatility
             */
            informationRatio: number | null;
            /**
             * Format: double
             * @description The mean of Σ|change of weight| from one forecast to the next. With costs or a limit on turnover, of the trades from the drifted weights.
             */
            turnover: number;
            /**
             * Format: double
             * @description The mean cost of trading, in the unit of `mean`, which is net of it.
             */
            cost?: number;
            /**
             * Format: double
             * @description Compounded, net of any costs given. −1 is ruin.
             */
            cumulativeReturn: number | null;
        };
        PortfolioRequest: {
            /**
             * @default min-variance
             * @enum {string}
             */
            objective?: "min-variance" | "target-return" | "risk-parity" | "mean-variance" | "hierarchical-risk-parity";
            /**
             * Format: double
             * @description For target-return: over the whole horizon.
             */
            targetReturn?: number;
            /** @description By name, of every asset that may be held, over the whole horizon (default: the model’s forecast mean). */
            expectedReturns?: {
                [key: string]: number;
            };
            /**
             * Format: double
             * @description For mean-variance: a limit on the volatility, or the tracking error, over the horizon.
             */
            maxVolatility?: number;
            /** @description For risk-parity: each asset’s share of the risk, in any unit. One that is not named is not held. */
            riskBudgets?: {
                [key: string]: number;
            };
            /** @description Today’s weights, by asset name. The others are 0. */
            current?: {
                [key: string]: number;
            };
            /** @description Choose among these only. */
            assets?: string[];
            /**
             * @description Forbid short positions.
             * @default false
             */
            longOnly?: boolean;
            /** @description The least weight: one for all assets, or by asset name. */
            minWeight?: number | components["schemas"]["PortfolioRequestMinWeightMap"];
            /** @description The greatest weight: one for all assets, or by asset name. */
            maxWeight?: number | components["schemas"]["PortfolioRequestMaxWeightMap"];
            /**
             * Format: double
             * @description The sum of the weights (default: 1), or null to leave it free.
             */
            budget?: number | null;
            /**
             * Format: double
             * @description A limit on Σ|w|.
             */
            maxGross?: number;
            /** @description Its weights by asset name. Risk then means tracking error. */
            benchmark?: {
                [key: string]: number;
            };
            /**
             * Format: double
             * @description A limit on Σ|w − current|, which counts purchases and sales.
             */
            maxTurnover?: number;
            /** @description Of trading a unit of weight, so 0.001 is 10 basis points: one for all assets, or by asset name. */
            costs?: number | components["schemas"]["PortfolioRequestCostsMap"];
            /**
             * Format: double
             * @description γ: the variance counts γ/2 times against returns and costs.
             */
            riskAversion?: number;
            /** @description Each asset’s group, such as its sector. */
            groups?: {
                [key: string]: string;
            };
            /** @description On groups, or on any weighted sum. */
            limits?: components["schemas"]["PortfolioLimit"][];
            /** @description Hold at most so many. They are found by a heuristic. */
            maxAssets?: number;
            /**
             * @description The number of periods for which it is held.
             * @default 1
             */
            horizon?: number;
            /** @description Answer from the rows up to this date, as they are now revised. */
            asOf?: string;
            /** @description Answer exactly as this version of the model did. */
            version?: number;
        };
        PortfolioRequestCostsMap: {
            [key: string]: number;
        };
        PortfolioRequestMaxWeightMap: {
            [key: string]: number;
        };
        PortfolioRequestMinWeightMap: {
            [key: string]: number;
        };
        /** @description How uncertain the next row’s covariance is, and a portfolio built on it. */
        Posterior: {
            /** @description Those of the portfolio. */
            assets: string[];
            draws: number;
            /** Format: double */
            credibleLevel: number;
            /** @description The portfolio under the model’s forecast, which is the draws’ expectation. */
            weights: number[];
            drawnWeights: components["schemas"]["PosteriorIntervals"];
            drawnVolatilities: components["schemas"]["PosteriorIntervals"];
            /** @description With matrices: each draw. */
            covariances?: number[][][];
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description 1 after the fit, and one more for each change. */
            version: number;
            /** @description The date of the model’s last row. */
            asOf: string | null;
            warnings: components["schemas"]["Warning"][];
        };
        /** @description Over the draws, in the order of the assets. */
        PosteriorIntervals: {
            mean: number[];
            standardDeviation: number[];
            lower: number[];
            upper: number[];
        };
        PosteriorRequest: {
            /**
             * @default min-variance
             * @enum {string}
             */
            objective?: "min-variance" | "target-return" | "risk-parity" | "mean-variance" | "hierarchical-risk-parity";
            /**
             * Format: double
             * @description For target-return: over the whole horizon.
             */
            targetReturn?: number;
            /** @description By name, of every asset that may be held, over the whole horizon (default: the model’s forecast mean). */
            expectedReturns?: {
                [key: string]: number;
            };
            /**
             * Format: double
             * @description For mean-variance: a limit on the volatility, or the tracking error, over the horizon.
             */
            maxVolatility?: number;
            /** @description For risk-parity: each asset’s share of the risk, in any unit. One that is not named is not held. */
            riskBudgets?: {
                [key: string]: number;
            };
            /** @description Today’s weights, by asset name. The others are 0. */
            current?: {
                [key: string]: number;
            };
            /** @description Choose among these only. */
            assets?: string[];
            /**
             * @description Forbid short positions.
             * @default false
             */
            longOnly?: boolean;
            /** @description The least weight: one for all assets, or by asset name. */
            minWeight?: number | components["schemas"]["PosteriorRequestMinWeightMap"];
            /** @description The greatest weight: one for all assets, or by asset name. */
            maxWeight?: number | components["schemas"]["PosteriorRequestMaxWeightMap"];
            /**
             * Format: double
             * @description The sum of the weights (default: 1), or null to leave it free.
             */
            budget?: number | null;
            /**
             * Format: double
             * @description A limit on Σ|w|.
             */
            maxGross?: number;
            /** @description Its weights by asset name. Risk then means tracking error. */
            benchmark?: {
                [key: string]: number;
            };
            /**
             * Format: double
             * @description A limit on Σ|w − current|, which counts purchases and sales.
             */
            maxTurnover?: number;
            /** @description Of trading a unit of weight, so 0.001 is 10 basis points: one for all assets, or by asset name. */
            costs?: number | components["schemas"]["PosteriorRequestCostsMap"];
            /**
             * Format: double
             * @description γ: the variance counts γ/2 times against returns and costs.
             */
            riskAversion?: number;
            /** @description Each asset’s group, such as its sector. */
            groups?: {
                [key: string]: string;
            };
            /** @description On groups, or on any weighted sum. */
            limits?: components["schemas"]["PortfolioLimit"][];
            /** @description Hold at most so many. They are found by a heuristic. */
            maxAssets?: number;
            /**
             * @description The number of periods for which it is held.
             * @default 1
             */
            horizon?: number;
            /** @description Answer from the rows up to this date, as they are now revised. */
            asOf?: string;
            /** @description Answer exactly as this version of the model did. */
            version?: number;
            /**
             * @description The number of covariances to draw.
             * @default 200
             */
            draws?: number;
            /**
             * Format: double
             * @description The mass of each equal-tailed interval.
             * @default 0.95
             */
            credibleLevel?: number;
            /**
             * @description Also give the covariances drawn.
             * @default false
             */
            matrices?: boolean;
            /**
             * Format: int64
             * @description Decides all randomness.
             * @default 1
             */
            seed?: number;
        };
        PosteriorRequestCostsMap: {
            [key: string]: number;
        };
        PosteriorRequestMaxWeightMap: {
            [key: string]: number;
        };
        PosteriorRequestMinWeightMap: {
            [key: string]: number;
        };
        /** @description An error, as RFC 9457 describes it. */
        Problem: {
            type: string;
            title: string;
            status: number;
            /** @description Stable: programs may depend on it. */
            code: string;
            /** @description What is wrong, and what to do. */
            detail: string;
            /** @description The assets at fault. */
            assets?: string[];
            /** @description The options that the text names, for a program to offer or to word for itself. */
            advice?: components["schemas"]["Advice"][];
        };
        QisParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /**
             * Format: double
             * @description Assets per observation.
             */
            concentration: number;
        };
        /** @description Ranks models across backtests, with the Friedman and Nemenyi tests. */
        RankRequest: {
            /** @constant */
            type: "rank";
            /** @description Free text, by which you know it. */
            label?: string;
            /** @description Finished backtests, best each on other data. Their models are matched by label. */
            jobIds: string[];
            /**
             * @description What ranks the models within a backtest.
             * @default log-score
             * @enum {string}
             */
            metric?: "log-score" | "gaussian-log-score" | "min-variance-volatility";
            /**
             * Format: double
             * @description The confidence of the Nemenyi test.
             * @default 0.95
             */
            level?: number;
        };
        RankResult: {
            /** @enum {string} */
            metric: "log-score" | "gaussian-log-score" | "min-variance-volatility";
            models: {
                label: string;
                /**
                 * Format: double
                 * @description 1 is best.
                 */
                meanRank: number;
                /** @description In the order of jobIds. */
                ranks: number[];
            }[];
            /** @description Tests that all models rank alike. */
            friedman: components["schemas"]["TestResult"];
            nemenyi: {
                /** Format: double */
                level: number;
                /**
                 * Format: double
                 * @description Mean ranks further apart than this differ significantly.
                 */
                criticalDistance: number;
                pairs: {
                    first: string;
                    second: string;
                    /** Format: double */
                    pValue: number;
                    different: boolean;
                }[];
            };
            warnings: components["schemas"]["Warning"][];
        };
        /** @description How far back a model’s journal reaches. */
        Reach: {
            /** @description Every version from this one on can be answered. */
            version: number;
            /** @description The rows after this date can be revised. */
            date: string | null;
        };
        /** @description A split or a dividend that a model has taken in. */
        RecordedAction: {
            date: string;
            asset: string;
            /** Format: double */
            split?: number;
            /** Format: double */
            dividend?: number;
        };
        /** @description Fits a model again on its own rows, or on `data` as its new history, under the same id, while updates go on. */
        RefitRequest: {
            /** @constant */
            type: "refit";
            /** @description Free text, by which you know it. */
            label?: string;
            /** @description The model’s id or alias. */
            modelId: string;
            /** @description Fit only so many of the latest rows (default all). */
            window?: number;
            data?: components["schemas"]["JobData"];
            /** @description How many rows back version, asOf and revisions reach at least (default 2500, or as it was). */
            keepRows?: number;
            /** @description Give the result, and leave the model as it is. */
            dryRun?: boolean;
            /**
             * @description The forecast holds the matrix (dense, the default, for up to 5000 assets), no matrix (volatility), or loadings and specific variances (factor).
             * @enum {string}
             */
            form?: "dense" | "volatility" | "factor";
        };
        /** @description A change of name. */
        Renamed: {
            from: string;
            to: string;
        };
        /** @description An asset whose past prices a vendor has rescaled. */
        Restated: {
            asset: string;
            /**
             * Format: double
             * @description What its earlier prices are multiplied by. For a series of differences it is 1.
             */
            factor: number;
            /**
             * Format: double
             * @description What the earlier levels of a series of differences have risen by.
             */
            shift?: number;
        };
        /** @description Over the horizon. Losses are positive, and contributions sum to their total. */
        Risk: {
            assets: string[];
            /** Format: double */
            level: number;
            horizon: number;
            baseCurrency?: string;
            totals: components["schemas"]["Totals"];
            /** Format: double */
            expectedReturn: number;
            /** Format: double */
            volatility: number;
            /**
             * Format: double
             * @description The loss that is exceeded with probability 1 − level.
             */
            valueAtRisk: number;
            /**
             * Format: double
             * @description The mean loss beyond the value at risk.
             */
            expectedShortfall: number;
            /** @description Each asset’s part of the volatility, in the order of the assets. A currency’s is under its rate. */
            contributions: number[];
            valueAtRiskContributions: number[];
            expectedShortfallContributions: number[];
            /** @description For a unit of the base currency more in each asset, without a currency’s risk. */
            marginalValueAtRisk?: number[];
            /**
             * @description As it was asked for.
             * @enum {string}
             */
            method?: "parametric" | "historical" | "monte-carlo";
            /** @description The number of past stretches or simulated paths that the figures rest on. */
            outcomes?: number;
            /** @description With outcomes: how far another such sample would typically differ. */
            standardError?: {
                /** Format: double */
                valueAtRisk: number;
                /** Format: double */
                expectedShortfall: number;
            };
            /**
             * Format: double
             * @description The volatility of the return less the benchmark’s.
             */
            trackingError?: number;
            /** @description Each asset’s part of it. */
            trackingErrorContributions?: number[];
            /**
             * Format: double
             * @description The regression of the return on the benchmark’s.
             */
            beta?: number;
            /** @description Of holdings or a file, in their order. */
            lines?: components["schemas"]["LineRisk"][];
            /** @description In the order in which they were first named. */
            groups?: {
                /** @description Null for the lines that have none. */
                name: string | null;
                totals: components["schemas"]["Totals"];
                /**
                 * Format: double
                 * @description Its part of the book’s volatility.
                 */
                contribution: number;
                /** Format: double */
                valueAtRiskContribution: number;
                /** Format: double */
                expectedShortfallContribution: number;
                /**
                 * Format: double
                 * @description Its part of the value at risk, over the whole.
                 */
                share: number;
            }[];
            /** @description By the first tag of by, in the order of the lines. */
            breakdown?: components["schemas"]["Breakdown"][];
            /** @description Each but the base. */
            currencies?: components["schemas"]["CurrencyRisk"][];
            attribution?: components["schemas"]["Attribution"];
            activeAttribution?: components["schemas"]["Attribution"];
            change?: components["schemas"]["RiskChange"];
            /** @description Within the horizon: those of the assets held, and those for all. */
            events?: components["schemas"]["ListedEvent"][];
            scenarios?: {
                label: string;
                /**
                 * Format: double
                 * @description Negative for a loss.
                 */
                profit: number;
                /** @description Of a replay: the number of rows. */
                rows?: number;
                /** @description For every group of breakdown, or else of groups. */
                groups?: {
                    /** @description Null for the lines that have none. */
                    name: string | null;
                    /** @description Its name, after those of the groups that hold it. */
                    path: (string | null)[];
                    /** Format: double */
                    profit: number;
                }[];
            }[];
            past?: components["schemas"]["PastBreaches"];
            calibration?: components["schemas"]["Calibration"];
            book?: components["schemas"]["Book"];
            /** @description Whether the horizon, the method or the model makes the value at risk and shortfall approximate. */
            approximate: boolean;
            /**
             * Format: double
             * @description Of the covariance. Beyond 100 assets it is a lower bound.
             */
            conditionNumber: number;
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description 1 after the fit, and one more for each change. */
            version: number;
            /** @description The date of the model’s last row. */
            asOf: string | null;
            warnings: components["schemas"]["Warning"][];
        };
        /** @description Why the value at risk differs from the baseline’s. */
        RiskChange: {
            baseline: {
                /** Format: double */
                valueAtRisk: number;
                /** @description 1 after the fit, and one more for each change. */
                version: number;
                /** @description The date of the model’s last row. */
                asOf: string | null;
            };
            /**
             * Format: double
             * @description The sum of the next two.
             */
            total: number;
            /**
             * Format: double
             * @description The baseline’s book under this forecast, less under its own.
             */
            market: number;
            /**
             * Format: double
             * @description This book less the baseline’s, both under this forecast.
             */
            trades: number;
            /** @description The same of each group’s contribution. */
            groups?: {
                /** @description Null for the lines that have none. */
                name: string | null;
                /** @description Its name, after those of the groups that hold it. */
                path: (string | null)[];
                /**
                 * Format: double
                 * @description The sum of the next two.
                 */
                total: number;
                /**
                 * Format: double
                 * @description The baseline’s book under this forecast, less under its own.
                 */
                market: number;
                /**
                 * Format: double
                 * @description This book less the baseline’s, both under this forecast.
                 */
                trades: number;
            }[];
        };
        RiskRequest: {
            /** @description Weights by asset name, whose return is taken as w′r. An asset that is not named is not held. */
            weights?: {
                [key: string]: number;
            };
            /** @description In place of weights: money by asset name, which is revalued in full. */
            positions?: {
                [key: string]: number;
            };
            /** @description In place of either: lines, with quantities, currencies, futures, options and tags. */
            holdings?: components["schemas"]["Holding"][];
            /** @description Of all figures, and of lines without a currency. Default: the book’s only currency. */
            baseCurrency?: string;
            /** @description Exchange rates with unusual names: a series by its pair, as {"GBPUSD": "cable"}. */
            rates?: {
                [key: string]: string;
            };
            /**
             * Format: double
             * @description The probability that the loss stays within the value at risk.
             * @default 0.99
             */
            level?: number;
            /**
             * @description The number of periods over which the loss adds up.
             * @default 1
             */
            horizon?: number;
            /**
             * @description Whether the figures are net of the model’s expected return (sample, the default), or have none in them.
             * @enum {string}
             */
            mean?: "sample" | "zero";
            /**
             * @description The model’s distribution (parametric, the default), the model’s rows (historical), or paths with a moving volatility (monte-carlo).
             * @enum {string}
             */
            method?: "parametric" | "historical" | "monte-carlo";
            /** @description For the historical method, which it implies: only these rows. */
            window?: components["schemas"]["Window"];
            /** @description For the historical method: whether rows are brought to today’s volatilities (default true). */
            rescale?: boolean;
            /**
             * Format: int64
             * @description Decides all randomness.
             * @default 1
             */
            seed?: number;
            /** @description Weights by asset name. Adds trackingError and beta. */
            benchmark?: {
                [key: string]: number;
            };
            /** @description A group’s name by asset name. Adds each group’s contributions. */
            groups?: {
                [key: string]: string;
            };
            /** @description Tags, or asset, currency, type, id or group. Adds breakdown, nested in this order. */
            by?: string[];
            /** @description Adds marginalValueAtRisk. */
            marginal?: boolean;
            /** @description Adds attribution, and with a benchmark activeAttribution. */
            factors?: components["schemas"]["Factors"];
            /** @description Adds change. */
            baseline?: components["schemas"]["Baseline"];
            /** @description Each gets a profit or loss. */
            scenarios?: components["schemas"]["RiskRequestScenarios"][];
            /** @description Adds past: the book’s profit and one-period value at risk on so many of the latest rows. */
            pastRows?: number;
            /** @description Answer from the rows up to this date, as they are now revised. */
            asOf?: string;
            /** @description Answer exactly as this version of the model did. */
            version?: number;
        };
        RiskRequestScenarios: components["schemas"]["RiskRequestScenariosWithFrom"] | components["schemas"]["RiskRequestScenariosWithGiven"] | components["schemas"]["RiskRequestScenariosWithChange"];
        RiskRequestScenariosWithChange: {
            label: string;
            /** @description An instant shock: −0.2 is a fall of 20%, and on differences a change of level. The rest move along, without drift. */
            change: {
                [key: string]: number;
            };
        };
        RiskRequestScenariosWithFrom: {
            label: string;
            /** @description The first row to replay. */
            from: string;
            /** @description The last. */
            to: string;
        };
        RiskRequestScenariosWithGiven: {
            label: string;
            /** @description The returns of some assets over the horizon, as the model has them. The rest take their conditional means. */
            given: {
                [key: string]: number;
            };
        };
        SampleParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
        };
        /** @description A backtest’s figures, one for each forecast. */
        Series: {
            /** @description Of the last row that each forecast covers. */
            dates: string[] | null;
            columns: {
                /** @description A model’s label or equalWeights, then the figure: dcc.minVariance.return. */
                name: string;
                values: (number | null)[];
            }[];
        };
        /** @description Draws return paths from a fitted model, as a new dataset. */
        SimulateRequest: {
            /** @constant */
            type: "simulate";
            /** @description Free text, by which you know it. */
            label?: string;
            /** @description The model to draw from, as it stands when the job is accepted. */
            modelId: string;
            /**
             * @description The length of a path.
             * @default 1000
             */
            rows?: number;
            /**
             * @description The number of paths. They lie one below the other.
             * @default 1
             */
            paths?: number;
            /**
             * Format: int64
             * @description Decides all randomness.
             * @default 1
             */
            seed?: number;
        };
        SimulateResult: {
            /** @description Absent only from a result that 0.2.0 or earlier stored. */
            modelId?: string;
            datasetId: string;
            assets: string[];
            /** @description Of one path. */
            rows: number;
            paths: number;
            /** @description Of the model drawn from. */
            version: number;
        };
        SparseBekkParameters: {
            /** @description Of H = CC′ + Axx′A′ + BHB′. Entry (i, j) carries a shock of asset j into asset i. */
            A: number[][];
            /** @description Entry (i, j) carries the past volatility of asset j into asset i. */
            B: number[][];
            /** @description Lower triangular, with a positive diagonal. */
            C: number[][];
            /**
             * Format: double
             * @description The spectral radius of A ⊗ A + B ⊗ B. It is below 1.
             */
            persistence: number;
            /** Format: double */
            degreesOfFreedom?: number;
            /**
             * Format: double
             * @description The penalty on the estimate: 0 after stepwise selection.
             */
            lambda: number;
            tuning?: {
                lambdas: number[];
                scores: number[];
                /** @enum {string} */
                criterion: "bic" | "aic";
            };
            /** @description The estimates by λ. Stepwise selection has only its final one. */
            path: {
                /** @description The first rows of the data, to which the path was fitted. */
                rows: number;
                lambdas: number[];
                /** @description Of those rows, in the data’s unit. */
                logLikelihoods: number[];
                converged: boolean[];
                /** @description Off the diagonals. */
                nonZeros: {
                    A: number[];
                    B: number[];
                    C: number[];
                };
                /** @description Each penalised entry (to, from) that leaves zero, for assets of unit variance: the 500 largest. */
                coefficients: {
                    /** @enum {string} */
                    matrix: "A" | "B" | "C";
                    from: string;
                    to: string;
                    values: number[];
                }[];
            };
            stepwise?: {
                /**
                 * Format: double
                 * @description The size of statistic that every edge has reached.
                 */
                threshold: number;
                /** @description Their number in each fit, from the diagonal one to the last. */
                edges: number[];
                /** @description Of each fit, in the data’s unit. */
                logLikelihoods: number[];
                /** @description If any edge passed: the better dcc, with 0 or 1 factors, which has no spillovers. */
                rival?: {
                    factors: number;
                    /** Format: double */
                    logLikelihood: number;
                };
            };
            /** @description Spillovers of shocks, and of volatility. */
            networks: {
                A: {
                    from: string;
                    to: string;
                    /**
                     * Format: double
                     * @description The entry (to, from) for assets scaled to unit variance, so that weights compare.
                     */
                    weight: number;
                    /**
                     * Format: double
                     * @description The weight over its robust standard error. Left out where a lasso fit has over 500 edges.
                     */
                    statistic?: number;
                }[];
                B: {
                    from: string;
                    to: string;
                    /**
                     * Format: double
                     * @description The entry (to, from) for assets scaled to unit variance, so that weights compare.
                     */
                    weight: number;
                    /**
                     * Format: double
                     * @description The weight over its robust standard error. Left out where a lasso fit has over 500 edges.
                     */
                    statistic?: number;
                }[];
            };
            /** @description In percent, for each row: the share of variance that earlier assets’ shocks of the same day explain. So it measures correlation, is not zero without edges, and depends on the order of the assets. */
            spilloverIndex: {
                dates: string[] | null;
                values: number[];
            };
        };
        SparseFactorParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /** @description The number of latent factors. */
            factors: number;
            /** @description The asset that defines each factor. */
            founders: string[];
            /** @description Assets outside the model, which are uncorrelated with all others. */
            leftOut: string[];
            /** @description Assets × factors: posterior means, in the data’s unit for factors of variance 1. */
            loadings: number[][];
            /** @description Assets × factors: the probability that the loading is not 0. */
            inclusionProbabilities: number[][];
            /** @description Assets × regressors. A regressor has the coefficient 1 on itself. */
            regressors: {
                names: string[];
                coefficients: number[][];
                inclusionProbabilities: number[][];
            };
            idiosyncraticVariances: number[];
            /** @description The parts of each asset’s variance, which sum to 1. */
            varianceShares: {
                regressors: number[];
                factors: number[][];
                idiosyncratic: number[];
            };
            /** @description Rows × factors: posterior means, for as many of the last rows as 100000 values allow. */
            factorScores: {
                firstRow: number;
                dates: string[] | null;
                values: number[][];
            };
            /** @description The search’s steps, each with the model’s size after it. */
            history: {
                /** @enum {string} */
                action: "start" | "add-assets" | "add-factor" | "reject-factor" | "drop-factor" | "drop-assets";
                /** @description Those added or dropped, or those that load on the factor. */
                assets: string[];
                factorCount: number;
                assetCount: number;
            }[];
            /** @description Each monitored quantity, with its equal-tailed credible interval. */
            posterior: {
                name: string;
                /** @description The assets that it belongs to, if any. */
                assets: string[];
                /** Format: double */
                mean: number;
                /** Format: double */
                standardDeviation: number;
                /** Format: double */
                lower: number;
                /** Format: double */
                upper: number;
                /**
                 * Format: double
                 * @description Split R-hat; null if the chains stood still, apart.
                 */
                rHat: number | null;
                /** Format: double */
                effectiveSampleSize: number;
            }[];
            /** @description Thinned draws after the burn-in, of the first 60 quantities. */
            traces: {
                iterations: number[];
                series: {
                    name: string;
                    /** @description The assets that it belongs to, if any. */
                    assets: string[];
                    /** @description One row for each chain. */
                    chains: number[][];
                }[];
            };
        };
        SparseMsvParameters: {
            /**
             * Format: double
             * @description Of the Student-t, if distribution is student.
             */
            degreesOfFreedom?: number;
            /** Format: double */
            lambda?: number;
            tuning?: {
                /** @description Descending. */
                lambdas: number[];
                /** @description Lower is better. */
                scores: number[];
                criterion: string;
            };
            /**
             * Format: double
             * @description The share of zeros among the coefficients of step 1.
             */
            sparsity: number;
            /** @description Entry (i, j) counts the lags of asset j in the equation of asset i. */
            pattern: number[][];
            /** @description The coefficients of step 1 that are not zero, largest first and at most 50000. Assets count from 0. */
            coefficients: {
                lag: number[];
                row: number[];
                column: number[];
                value: number[];
            };
            /** @description Φ, the transition of the log-variances. */
            phi: number[][];
            /** Format: double */
            spectralRadius: number;
            /** @description Ση, of the shocks to the log-variances. */
            shockCovariance: number[][];
            /** @description Σζ, of the log squares around the log-variances. */
            noiseCovariance: number[][];
            /**
             * Format: double
             * @description r: the noise’s share of the variance of the log squares.
             */
            noiseShare: number;
            /** @description Γ */
            correlation: number[][];
            /** @description d̄: each asset’s volatility when its state is zero. */
            baseVolatility: number[];
            /** @description Volatilities given all rows, later ones included. Long paths are thinned; rows count from 0. */
            smoothed: {
                rows: number[];
                dates?: string[];
                volatility: number[][];
            };
            /** @description Every repair that the fit made. */
            repairs: {
                /** @enum {string} */
                code: "zero-returns" | "empty-equations" | "transition-ridge" | "transition-stabilised" | "noise-share-replaced" | "state-covariance-clipped" | "shock-covariance-clipped";
                message: string;
                assets?: string[];
            }[];
        };
        /** @description An asset that has stopped trading. */
        StoppedAsset: {
            asset: string;
            /** @description Whether it still has values, which do not move. */
            stuck: boolean;
            /** @description The rows since it last traded. */
            rows: number;
            since: string | null;
        };
        /** @description A value, a row or a stretch of rows that looked wrong. */
        Suspect: {
            /** @description The warning that it drew. */
            code: string;
            /** @description Absent if the whole row is suspect. */
            asset?: string;
            /** @description Of its first row, or that row’s number. */
            date: string;
            lastDate: string;
            /**
             * Format: double
             * @description The return, if one alone is in doubt.
             */
            value?: number;
            confirmed: boolean;
        };
        /** @description The suspect values that still weigh on a model, and its stopped assets. */
        Suspects: {
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description 1 after the fit, and one more for each change. */
            version: number;
            /** @description The date of the model’s last row. */
            asOf: string | null;
            /** @description Newest first. */
            suspects: components["schemas"]["Suspect"][];
            stopped: components["schemas"]["StoppedAsset"][];
        };
        TestResult: {
            /** Format: double */
            statistic: number;
            /** Format: double */
            pValue: number;
        };
        TestedBook: {
            label: string;
            /**
             * @description The figures of positions are money, and their profits add up.
             * @enum {string}
             */
            kind: "weights" | "positions";
            baseCurrency?: string;
            /** @description With a history: of the first row forecast while it held something. */
            firstDate?: string;
            lastDate?: string;
            /** @description How its file was read. */
            notes?: string[];
        };
        Totals: {
            /**
             * Format: double
             * @description The value of the long lines. A future has none, and an option only its amount.
             */
            long: number;
            /**
             * Format: double
             * @description Negative.
             */
            short: number;
            /** Format: double */
            cash: number;
            /**
             * Format: double
             * @description The sum of the three.
             */
            net: number;
            /**
             * Format: double
             * @description The sum of the exposures’ sizes: with futures’ notionals, and options by their delta.
             */
            grossExposure: number;
            /** Format: double */
            netExposure: number;
        };
        /** @description A model’s assets after a change. */
        Universe: {
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description 1 after the fit, and one more for each change. */
            version: number;
            /** @description The date of the model’s last row. */
            asOf: string | null;
            assets: string[];
            added: string[];
            retired: string[];
            renamed?: components["schemas"]["Renamed"][];
            /**
             * @description Present if nothing was stored.
             * @constant
             */
            dryRun?: true;
            warnings: components["schemas"]["Warning"][];
        };
        /** @description A change of a model’s assets. Sent again, it changes nothing. */
        UniverseRequest: {
            /** @description Assets that join, after the others. Only one that was retired has a history. */
            add?: string[];
            /** @description Assets that leave. */
            retire?: string[];
            /** @description New names by old ones. The assets keep all that they have. */
            rename?: {
                [key: string]: string;
            };
            /** @description Assets that join, each with the peer whose risk it starts from. */
            like?: {
                [key: string]: string;
            };
            /** @description Series that join as differences, such as yields, in a model that has some. */
            differences?: string[];
            /** @description Answer as if the change were made, and change nothing. */
            dryRun?: boolean;
        };
        /** @description The model after the rows, and its next forecast. */
        Update: {
            /** @description The model that answered, also if it was asked by an alias. */
            modelId: string;
            /** @description 1 after the fit, and one more for each change. */
            version: number;
            /** @description The date of the model’s last row. */
            asOf: string | null;
            forecast: components["schemas"]["Forecast"];
            /** @description The new rows that this call applied. */
            applied: number;
            /** @description The rows that the model already had. */
            repeated: number;
            /** @description The new rows left out, for a reason that the warnings give. */
            skipped: number;
            /** @description With revise: the earlier rows that were replaced or inserted. */
            revised?: number;
            /** @description The assets that joined. They come last in the forecast. */
            added?: string[];
            /** @description The first 100 earlier values that it changed. */
            corrections?: components["schemas"]["Correction"][];
            /** @description The dates of the rows that it put among earlier ones. */
            inserted?: string[];
            /** @description The dates of the rows that it took out. */
            removed?: string[];
            /** @description With adjusted prices: the assets that have been rescaled. */
            restated?: components["schemas"]["Restated"][];
            /** @description The splits and dividends that were new to the model. */
            actions?: components["schemas"]["RecordedAction"][];
            /** @description The suspect values that it confirmed. */
            confirmed?: {
                date: string;
                asset?: string;
            }[];
            values: components["schemas"]["ValueCounts"];
            /** @description The names sent that are not the model’s. */
            ignoredAssets?: string[];
            /**
             * @description Present if nothing was stored. The version is then the model’s own.
             * @constant
             */
            dryRun?: true;
            warnings: components["schemas"]["Warning"][];
        };
        /** @description What became of the values of an update. Those that are not counted were repeats. */
        ValueCounts: {
            /** @description Taken in as new, or as corrections. */
            used: number;
            /** @description For other assets, in rows that were not applied, or for dates that cannot be compared. */
            ignored: number;
            /** @description Not sent: the model’s assets without a value in a new row. */
            lacked: number;
        };
        Warning: {
            code: string;
            message: string;
            assets?: string[];
            /** @description The options that the text names, for a program to offer or to word for itself. */
            advice?: components["schemas"]["Advice"][];
        };
        /** @description Some of the model’s rows. */
        Window: {
            from?: string;
            to?: string;
            /** @description Only the last so many rows. */
            rows?: number;
        };
    };
    responses: {
        /** @description A fault of the request (4xx), or of the service or its store (5xx). */
        RequestFault: {
            headers: {
                /** @description The seconds to wait, with 429 and 503. */
                "Retry-After"?: number;
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "about:blank",
                 *       "title": "Unauthorized",
                 *       "status": 401,
                 *       "code": "unauthorized",
                 *       "detail": "Send a valid API key as \"Authorization: Bearer KEY\"."
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description A fault of the request (4xx), or of the service or its store (5xx). */
        ServiceFault: {
            headers: {
                /** @description The seconds to wait, with 429 and 503. */
                "Retry-After"?: number;
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "about:blank",
                 *       "title": "Unauthorized",
                 *       "status": 401,
                 *       "code": "unauthorized",
                 *       "detail": "Send a valid API key as \"Authorization: Bearer KEY\"."
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
    };
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
    getHealth: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description All is well. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        /** @enum {string} */
                        status: "ok";
                    };
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getReadiness: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Jobs will run. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        /** @enum {string} */
                        status: "ok";
                        workers: number;
                        /** @description Present once the store is three quarters full. */
                        warnings?: components["schemas"]["Warning"][];
                    };
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getReadReadiness: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description All is well. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        /** @enum {string} */
                        status: "ok";
                    };
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getMetrics: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The text exposition format. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example # TYPE covaria_workers gauge
                     *     covaria_workers 2
                     */
                    "text/plain": string;
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    listEstimators: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Every model. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Estimator"][];
                    };
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    listDatasets: {
        parameters: {
            query?: {
                /** @description The most items to list. */
                limit?: number;
                /** @description The `next` of the page before. */
                before?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Newest first. `next` is null on the last page. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Dataset"][];
                        next: string | null;
                    };
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    createDataset: {
        parameters: {
            query?: {
                /**
                 * @description Whether the values are prices or returns. It is never guessed.
                 * @example prices
                 */
                kind?: "prices" | "returns";
                /** @description Percent returns are divided by 100 on the way in. */
                unit?: "decimal" | "percent";
                /** @description The returns to make from prices (default log), or that the file holds. Use difference for yields and spreads, which may be negative. */
                returns?: "log" | "simple" | "difference";
                /** @description The series that are yields or spreads among prices. Their differences are taken. With commas between. */
                differences?: string;
                /** @description Resamples prices to the last of each week or month. */
                frequency?: "weekly" | "monthly";
                /** @description The most rows over which a missing price is carried forward (default 5; 0 for none). */
                maxGap?: number;
                /** @description Free text, by which you know it. */
                label?: string;
                /** @description The text encoding, such as utf-8, utf-16le or windows-1250. */
                encoding?: string;
                /** @description What stands between fields. */
                separator?: "comma" | "semicolon" | "tab" | "pipe" | "space" | "colon";
                /** @description The decimal mark. */
                decimal?: "point" | "comma";
                /** @description The order of day, month and year in a date like 01/02/03. */
                dateOrder?: "dmy" | "mdy" | "ymd";
                /** @description The sheet of a workbook, or the table of a JSON document, by name or number. */
                sheet?: string;
                /** @description Which table to read, where one stands below another (default 1). */
                table?: number;
                /** @description The line that holds the column names, or 0 if none does. */
                header?: number;
                /** @description The column of dates, by name or number, or "none" to take the rows as they stand. */
                dateColumn?: string;
                /** @description The column of asset names in a long file, by name or number, or "none". */
                assetColumn?: string;
                /** @description The field to use, such as Close; or columns, with commas between; or "all" to make every column an asset. */
                valueColumn?: string;
                /** @description Columns to leave out, by name or number, with commas between. */
                ignore?: string;
                /** @description Further spellings of a missing value, with commas between. */
                missing?: string;
                /** @description The asset’s name, for a file with one asset. */
                name?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    /**
                     * @description Whether the values are prices or returns. It is never guessed.
                     * @enum {string}
                     */
                    kind: "prices" | "returns";
                    /**
                     * @description Percent returns are divided by 100 on the way in.
                     * @enum {string}
                     */
                    unit?: "decimal" | "percent";
                    /**
                     * @description The returns to make from prices (default log), or that the file holds. Use difference for yields and spreads, which may be negative.
                     * @enum {string}
                     */
                    returns?: "log" | "simple" | "difference";
                    /** @description The series that are yields or spreads among prices. Their differences are taken. */
                    differences?: string[];
                    /**
                     * @description Resamples prices to the last of each week or month.
                     * @enum {string}
                     */
                    frequency?: "weekly" | "monthly";
                    /** @description The most rows over which a missing price is carried forward (default 5; 0 for none). */
                    maxGap?: number;
                    /** @description Free text, by which you know it. */
                    label?: string;
                    assets: string[];
                    dates?: string[] | null;
                    /** @description One row a period. null is a missing value. */
                    values: (number | null)[][];
                };
                /**
                 * @example date,BANK,OIL
                 *     2015-01-05,40.00,70.00
                 *     2015-01-06,39.86,71.85
                 *     2015-01-07,39.53,72.43
                 */
                "text/csv": string;
                "application/octet-stream": string;
                "multipart/form-data": {
                    /** @description One file, or several to join by date. */
                    file: string[];
                };
            };
        };
        responses: {
            /** @description A stored panel. */
            201: {
                headers: {
                    /** @description The dataset. */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Dataset"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    joinDatasets: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["JoinRequest"];
            };
        };
        responses: {
            /** @description A stored panel. */
            201: {
                headers: {
                    /** @description The new dataset. */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Dataset"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getDataset: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @example ds_0mxvi321w0bd86036bac6a55a */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A stored panel. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Dataset"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    deleteDataset: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @example ds_0mxvi321w0bd86036bac6a55a */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Deleted. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getReturns: {
        parameters: {
            query?: {
                /** @description The default is json, unless the Accept header starts with another’s type. */
                format?: "json" | "csv" | "arrow" | "arrow-stream";
            };
            header?: never;
            path: {
                /** @example ds_0mxvi321w0bd86036bac6a55a */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The returns as stored. null is a missing value. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        assets: string[];
                        dates: string[] | null;
                        values: (number | null)[][];
                    };
                    /**
                     * @example date,BANK,OIL
                     *     2015-01-06,-0.003506,0.02609
                     *     2015-01-07,-0.008313,0.00804
                     */
                    "text/csv": string;
                    "application/vnd.apache.arrow.file": string;
                    "application/vnd.apache.arrow.stream": string;
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getSpans: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @example ds_0mxvi321w0bd86036bac6a55a */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Each asset’s first and last value, and how many it has. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["DatasetSpans"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    listJobs: {
        parameters: {
            query?: {
                /** @description The most items to list. */
                limit?: number;
                /** @description The `next` of the page before. */
                before?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Newest first. `next` is null on the last page. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Job"][];
                        next: string | null;
                    };
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    createJob: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description wait=N holds the answer until the job ends, for N seconds (at most 120).
                 * @example wait=30
                 */
                prefer?: string;
                /** @description Repeating a request with the same key finds the same job. */
                "idempotency-key"?: string;
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["CreateJobBody"];
            };
        };
        responses: {
            /** @description The job ended within the preferred wait. */
            200: {
                headers: {
                    /** @description The job. */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Job"];
                };
            };
            /** @description The job was accepted. */
            202: {
                headers: {
                    /** @description The job. */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Job"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getJob: {
        parameters: {
            query?: never;
            header?: {
                /** @description wait=N holds the answer until the job ends, for N seconds (at most 120). */
                prefer?: string;
            };
            path: {
                /** @example job_0mxvi328b5cf15de779679c36 */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A job as it stands. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Job"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    deleteJob: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @example job_0mxvi328b5cf15de779679c36 */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Deleted. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getJobResult: {
        parameters: {
            query?: never;
            header?: {
                /** @description wait=N holds the answer until the job ends, for N seconds (at most 120). */
                prefer?: string;
            };
            path: {
                /** @example job_0mxvi328b5cf15de779679c36 */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The result, by the job’s type. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GetJobResultReply"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    streamJobEvents: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @example job_0mxvi328b5cf15de779679c36 */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Each event is named after the job’s status, and its data is the job. The last has the id `end`. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example event: running
                     *     data: {"id":"job_0mxvi328b5cf15de779679c36","type":"fit","model":"ewma","status":"running","progress":0.4,"createdAt":"2026-03-02T09:30:00.000Z","startedAt":"2026-03-02T09:30:00.050Z","finishedAt":null,"expiresAt":null}
                     *
                     *     event: succeeded
                     *     data: {"id":"job_0mxvi328b5cf15de779679c36","type":"fit","model":"ewma","status":"succeeded","progress":1,"createdAt":"2026-03-02T09:30:00.000Z","startedAt":"2026-03-02T09:30:00.050Z","finishedAt":"2026-03-02T09:30:00.210Z","expiresAt":"2026-03-09T09:30:00.000Z"}
                     *     id: end
                     */
                    "text/event-stream": string;
                };
            };
            /** @description With `Last-Event-ID: end`: nothing follows, which stops an EventSource. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    cancelJob: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @example job_0mxvi328b5cf15de779679c36 */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A job as it stands. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Job"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    listModels: {
        parameters: {
            query?: {
                /** @description The most items to list. */
                limit?: number;
                /** @description The `next` of the page before. */
                before?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Newest first. `next` is null on the last page. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: {
                            id: string;
                            /** Format: date-time */
                            createdAt: string;
                            /**
                             * Format: date-time
                             * @description When it will be deleted. Null while an unfinished job needs it, or it has an alias.
                             */
                            expiresAt: string | null;
                            alias?: string;
                            /** @description That of the job that fitted it. */
                            label?: string;
                            /** @description The dataset that it was first fitted to, which may have expired. */
                            datasetId?: string;
                            name: string;
                            assets: string[];
                            /** @description 1 after the fit, and one more for each change. */
                            version: number;
                            /** @description The number of rows fitted and applied. */
                            rows: number;
                            /** @description The date of the last of them. */
                            asOf: string | null;
                            /** @description How many of them the last fit used. */
                            fittedRows?: number;
                            /**
                             * Format: date-time
                             * @description The time of its last change.
                             */
                            updatedAt?: string;
                            /** @description Whether it was fitted from prices, and so takes more. */
                            takesPrices?: boolean;
                            /** @description Whether it takes incomplete rows, and changes of its assets. */
                            takesGaps?: boolean;
                            /**
                             * @description What its returns are, if the data said.
                             * @enum {string}
                             */
                            returns?: "log" | "simple" | "difference";
                            /** @description The series, if any, whose returns are changes of a level, such as a yield. */
                            differences?: string[];
                            /**
                             * @description What a row stands for, if the dates show it.
                             * @enum {string}
                             */
                            period?: "day" | "week" | "month" | "quarter" | "year";
                            /** @description With period: 252 for days of five-day weeks, for example. */
                            periodsPerYear?: number;
                            refitEvery?: number;
                            reach?: components["schemas"]["Reach"];
                            calibration?: components["schemas"]["Calibration"];
                            /** @description Suspect rows that still weigh on it, stopped assets, risk that has stopped holding, and a refit that failed. */
                            warnings?: components["schemas"]["Warning"][];
                        }[];
                        next: string | null;
                    };
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getModel: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A fitted model. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["FittedModel"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    deleteModel: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Deleted. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getSuspects: {
        parameters: {
            query?: {
                /** @description Answer exactly as this version of the model did. */
                version?: number;
                /** @description The default is json, unless the Accept header starts with another’s type. */
                format?: "json" | "csv";
            };
            header?: never;
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The suspect values that still weigh on a model, and its stopped assets. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Suspects"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    listEvents: {
        parameters: {
            query?: {
                /** @description The first date to list. Default: the events that are still to come. */
                from?: string;
                /** @description The last date to list. */
                to?: string;
                /** @description The assets to show (default all). In a query, once for each: assets=A&assets=B. */
                assets?: string[];
                /** @description The default is json, unless the Accept header starts with another’s type. */
                format?: "json" | "csv";
            };
            header?: never;
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A model’s scheduled events, in order of time. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["EventList"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    changeEvents: {
        parameters: {
            query?: {
                /** @description The text encoding, such as utf-8, utf-16le or windows-1250. */
                encoding?: string;
                /** @description What stands between fields. */
                separator?: "comma" | "semicolon" | "tab" | "pipe" | "space" | "colon";
                /** @description The sheet of a workbook, or the table of a JSON document, by name or number. */
                sheet?: string;
                /** @description The order of day, month and year in a date like 01/02/03. */
                dateOrder?: "dmy" | "mdy" | "ymd";
                /** @description Of the events for which a file names none. */
                kind?: string;
                /** @description For dates that move: first take out the coming events of each asset and kind that `events` has a coming one of. */
                replace?: boolean;
            };
            header?: never;
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["EventsRequest"];
            };
        };
        responses: {
            /** @description What a request did to a model’s calendar. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["EventsChange"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getForecast: {
        parameters: {
            query?: {
                /** @description The number of periods ahead. */
                horizon?: number;
                /** @description Use the sum of the rows up to the horizon, not its last row. */
                cumulative?: boolean;
                /** @description The matrix that CSV holds, and that JSON holds beside the covariance. */
                matrix?: "covariance" | "correlation" | "precision";
                /** @description Annualise the figures. */
                periodsPerYear?: number;
                /** @description The forecast holds the matrix (dense, the default, for up to 5000 assets), no matrix (volatility), or loadings and specific variances (factor). */
                form?: "dense" | "volatility" | "factor";
                /** @description The assets to show (default all). In a query, once for each: assets=A&assets=B. */
                assets?: string[];
                /** @description Answer from the rows up to this date, as they are now revised. */
                asOf?: string;
                /** @description Answer exactly as this version of the model did. */
                version?: number;
                /** @description The default is json, unless the Accept header starts with another’s type. */
                format?: "json" | "csv" | "arrow" | "arrow-stream";
            };
            header?: never;
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A forecast, in the form asked for. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GetForecastReply"];
                    /**
                     * @example asset,BANK,OIL
                     *     BANK,0.0001904,0.00007937
                     *     OIL,0.00007937,0.0001958
                     */
                    "text/csv": string;
                    "application/vnd.apache.arrow.file": string;
                    "application/vnd.apache.arrow.stream": string;
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getConditionalForecast: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["ConditionalRequest"];
            };
        };
        responses: {
            /** @description The forecast of some assets given the others. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GetConditionalForecastReply"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getPath: {
        parameters: {
            query?: {
                /** @description Volatilities, correlations of pairs, or whole matrices. */
                kind?: "volatility" | "correlation" | "covariance";
                /** @description The assets to show (default all). In a query, once for each: assets=A&assets=B. */
                assets?: string[];
                /**
                 * @description The number of rows to pass over.
                 * @example 1000
                 */
                offset?: number;
                /**
                 * @description The most rows to show. Wide rows make shorter pages.
                 * @example 2
                 */
                limit?: number;
                /** @description Show one row in this many. */
                every?: number;
                /** @description The default is json, unless the Accept header starts with another’s type. */
                format?: "json" | "csv" | "arrow" | "arrow-stream";
            };
            header?: never;
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The forecast for each row from the rows before it, by the fitted parameters. It is null before an asset’s first return. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Path"];
                    /**
                     * @example date,BANK,OIL
                     *     2018-11-06,0.01424,0.01151
                     *     2018-11-07,0.01416,0.01146
                     */
                    "text/csv": string;
                    "application/vnd.apache.arrow.file": string;
                    "application/vnd.apache.arrow.stream": string;
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    buildPortfolio: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["PortfolioRequest"];
            };
        };
        responses: {
            /** @description The weights to hold, their risk, and the trades that lead to them. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Portfolio"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    drawPosterior: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["PosteriorRequest"];
            };
        };
        responses: {
            /** @description How uncertain the next row’s covariance is, and a portfolio built on it. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Posterior"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    measureRisk: {
        parameters: {
            query?: {
                /** @description Of all figures, and of lines without a currency. Default: the book’s only currency. */
                baseCurrency?: string;
                /** @description The probability that the loss stays within the value at risk. */
                level?: number;
                /** @description The number of periods over which the loss adds up. */
                horizon?: number;
                /** @description Whether the figures are net of the model’s expected return (sample, the default), or have none in them. */
                mean?: "sample" | "zero";
                /** @description The model’s distribution (parametric, the default), the model’s rows (historical), or paths with a moving volatility (monte-carlo). */
                method?: "parametric" | "historical" | "monte-carlo";
                /** @description For the historical method: whether rows are brought to today’s volatilities (default true). */
                rescale?: boolean;
                /** @description Decides all randomness. */
                seed?: number;
                /** @description Tags, or asset, currency, type, id or group. Adds breakdown, nested in this order. */
                by?: string[];
                /** @description Adds marginalValueAtRisk. */
                marginal?: boolean;
                /** @description Adds past: the book’s profit and one-period value at risk on so many of the latest rows. */
                pastRows?: number;
                /** @description Answer from the rows up to this date, as they are now revised. */
                asOf?: string;
                /** @description Answer exactly as this version of the model did. */
                version?: number;
                /** @description The text encoding, such as utf-8, utf-16le or windows-1250. */
                encoding?: string;
                /** @description What stands between fields. */
                separator?: "comma" | "semicolon" | "tab" | "pipe" | "space" | "colon";
                /** @description The decimal mark. */
                decimal?: "point" | "comma";
                /** @description The order of day, month and year in a date like 01/02/03. */
                dateOrder?: "dmy" | "mdy" | "ymd";
                /** @description The sheet of a workbook, or the table of a JSON document, by name or number. */
                sheet?: string;
                /** @description Which table to read, where one stands below another (default 1). */
                table?: number;
                /** @description The line that holds the column names, or 0 if none does. */
                header?: number;
                /** @description Columns to leave out, by name or number, with commas between. */
                ignore?: string;
                /** @description Whether the amounts are money (positions) or weights. */
                kind?: "positions" | "weights";
                /** @description Whether a weight of 5 is five times the capital, or 5%. */
                unit?: "decimal" | "percent";
                /** @description The column of asset names, by name or number. */
                assetColumn?: string;
                /** @description The column of money or weights, by name or number. */
                valueColumn?: string;
                /** @description In its place: the column of shares or contracts, by name or number. */
                quantityColumn?: string;
                /** @description The column of prices by which quantities are multiplied, by name or number, or "none" for the model’s last prices. */
                priceColumn?: string;
                /** @description The column that says long or short, by name or number, or "none". */
                sideColumn?: string;
                /** @description The column of groups, by name or number, or "none". */
                groupColumn?: string;
                /** @description Further names that stand for cash, with commas between, or "none" if no line is cash. */
                cash?: string;
                /** @description The accounts to read, with commas between (default: all). */
                account?: string;
                /** @description The day to read, in a file of several days’ books. */
                date?: string;
                /** @description Lines to leave out, with commas between: names, places such as "line7", "options" for those without a delta, or "unknown" for all that the model lacks. */
                exclude?: string;
                /** @description The model’s names for the file’s tickers, ISINs or other names: FB=META,US0378331005=AAPL, or *=*.L for all; or a CSV of two columns; or a JSON object. */
                names?: string;
            };
            header?: never;
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["RiskRequest"];
                /**
                 * @example Ticker,Sector,Market value
                 *     BANK,Finance,600000
                 *     OIL,Energy,-400000
                 *     Cash,,50000
                 */
                "text/csv": string;
                "multipart/form-data": {
                    /**
                     * Format: binary
                     * @description A positions file in any format.
                     */
                    file: string;
                    /** @description Further fields of a JSON request, such as scenarios. */
                    request?: string;
                };
            };
        };
        responses: {
            /** @description Over the horizon. Losses are positive, and contributions sum to their total. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Risk"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getJobSeries: {
        parameters: {
            query?: {
                /** @description The default is json, unless the Accept header starts with another’s type. */
                format?: "json" | "csv" | "arrow" | "arrow-stream";
            };
            header?: never;
            path: {
                /** @example job_0mxvi336x70b3e399a27f6540 */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A backtest’s figures, one for each forecast. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Series"];
                    /**
                     * @example date,ewma.logScore,ewma.breach,equalWeights.return
                     *     2016-12-06,6.211,0,-0.009572
                     *     2016-12-07,3.535,1,-0.03462
                     */
                    "text/csv": string;
                    "application/vnd.apache.arrow.file": string;
                    "application/vnd.apache.arrow.stream": string;
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    addObservations: {
        parameters: {
            query?: {
                /**
                 * @description What the values are (default returns). Prices need a model that was fitted from prices.
                 * @example returns
                 */
                kind?: "returns" | "prices";
                /** @description Percent returns are divided by 100 on the way in. */
                unit?: "decimal" | "percent";
                /** @description Resamples prices to the last of each week or month. */
                frequency?: "weekly" | "monthly";
                /** @description The text encoding, such as utf-8, utf-16le or windows-1250. */
                encoding?: string;
                /** @description What stands between fields. */
                separator?: "comma" | "semicolon" | "tab" | "pipe" | "space" | "colon";
                /** @description The decimal mark. */
                decimal?: "point" | "comma";
                /** @description The order of day, month and year in a date like 01/02/03. */
                dateOrder?: "dmy" | "mdy" | "ymd";
                /** @description The sheet of a workbook, or the table of a JSON document, by name or number. */
                sheet?: string;
                /** @description Which table to read, where one stands below another (default 1). */
                table?: number;
                /** @description The line that holds the column names, or 0 if none does. */
                header?: number;
                /** @description The column of dates, by name or number, or "none" to take the rows as they stand. */
                dateColumn?: string;
                /** @description The column of asset names in a long file, by name or number, or "none". */
                assetColumn?: string;
                /** @description The field to use, such as Close; or columns, with commas between; or "all" to make every column an asset. */
                valueColumn?: string;
                /** @description Columns to leave out, by name or number, with commas between. */
                ignore?: string;
                /** @description The asset’s name, for a file with one asset. */
                name?: string;
                /** @description What to do with columns that the model lacks (default refuse). Only a model that takes gaps can add them. */
                extraAssets?: "refuse" | "ignore" | "add";
                /** @description A null refuses the update, skips its row, is replaced by its mean given the rest of the row, or is left missing (allow, for a model that takes gaps). auto is allow with a warning where it can be, and else refuse. */
                missing?: "refuse" | "skip" | "impute" | "allow" | "auto";
                /** @description These are a vendor’s adjusted prices, which are compared with the model’s by their returns. Include a row that the model has. A file’s adjusted-close column implies it. */
                adjusted?: boolean;
                /** @description With a file: the body’s actions, as JSON text. */
                actions?: string;
                /** @description The dates of rows to take out. */
                remove?: string[];
                /** @description With a file: the body’s confirm, as JSON text. */
                confirm?: string;
                /** @description Accept other values for a known date, and an earlier date. Assets that are not named keep their values. */
                revise?: boolean;
                /** @description A row that looks wrong is applied with a warning (the default), or refuses the update. */
                onSuspect?: "apply" | "refuse";
                /** @description Answer as if the rows were applied, and change nothing. */
                dryRun?: boolean;
                /** @description Apply the rows only to this version of the model. */
                expectedVersion?: number;
                /** @description The number of periods ahead. */
                horizon?: number;
                /** @description The forecast holds the matrix (dense, the default, for up to 5000 assets), no matrix (volatility), or loadings and specific variances (factor). */
                form?: "dense" | "volatility" | "factor";
                /** @description Further spellings of a missing value, with commas between. */
                missingValues?: string;
            };
            header?: {
                /** @description Rows sent again under the same key are not applied again. Dated rows need none. */
                "idempotency-key"?: string;
            };
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Observations"];
                /**
                 * @example Date,BANK,OIL
                 *     2019-10-22,0.004,-0.012
                 */
                "text/csv": string;
                "application/octet-stream": string;
                "multipart/form-data": {
                    /** @description One file, or several to join by date. */
                    file: string[];
                };
            };
        };
        responses: {
            /** @description The model after the rows, and its next forecast. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["AddObservationsReply"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    getJournal: {
        parameters: {
            query?: {
                /** @description The most items to list. */
                limit?: number;
                /** @description The `next` of the page before. */
                before?: string;
            };
            header?: never;
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Newest first. `next` is null on the last page. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Change"][];
                        next: string | null;
                        /** @description The model that answered, also if it was asked by an alias. */
                        modelId: string;
                    };
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
    changeUniverse: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /**
                 * @description The model’s id or alias.
                 * @example example
                 */
                id: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["UniverseRequest"];
            };
        };
        responses: {
            /** @description A model’s assets after a change. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Universe"];
                };
            };
            "4XX": components["responses"]["RequestFault"];
            "5XX": components["responses"]["ServiceFault"];
        };
    };
}
