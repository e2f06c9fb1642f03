export default {
  fullyParallel: true,
  timeout: 200_000,
  use: {
    baseURL: process.env.SITE,
    viewport: { width: 400, height: 300 },
    launchOptions: { executablePath: process.env.SHELL_PATH },
  },
};
