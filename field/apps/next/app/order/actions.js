"use server";

export async function order(_, form) {
  await new Promise((resolve) => setTimeout(resolve, 400));
  return `Ordered a ${form.get("size")} lantern for ${form.get("ship")}`;
}
