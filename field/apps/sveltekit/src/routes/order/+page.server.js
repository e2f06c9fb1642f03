export const actions = {
  async default({ request }) {
    const form = await request.formData();
    await new Promise((resolve) => setTimeout(resolve, 400));
    return { result: `Ordered a ${form.get("size")} lantern for ${form.get("ship")}` };
  },
};
